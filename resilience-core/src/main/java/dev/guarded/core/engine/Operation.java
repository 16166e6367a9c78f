package dev.guarded.core.engine;

import dev.guarded.core.incident.Audience;
import dev.guarded.core.spi.Transactions;
import org.jspecify.annotations.Nullable;

/**
 * What is fixed about a piece of guarded work, resolved once from its annotation.
 *
 * @param method its name in reports
 * @param keyed whether it has a key expression
 * @param handler whether it handles web requests, so that a response which it returns is the application's own
 */
public record Operation(
        String method,
        boolean idempotent,
        boolean keyed,
        boolean silent,
        boolean handler,
        Audience audience,
        @Nullable String message,
        Transactions.Use transaction) {

    /** Work that is passed to a guard as a lambda. */
    static final Operation LAMBDA =
            new Operation("", true, false, false, false, Audience.ALL, null, Transactions.Use.NONE);
}
