package dev.guarded.autoconfigure.classify;

import static dev.guarded.core.classify.RuleMatch.likely;

import dev.guarded.Category;
import dev.guarded.core.classify.Rule;
import dev.guarded.core.classify.RuleMatch;
import dev.guarded.core.classify.SqlRules;
import dev.guarded.core.classify.TypeRules;
import io.r2dbc.spi.R2dbcException;
import org.jspecify.annotations.Nullable;

/** R2DBC's exceptions, by SQLState as JDBC's are, and by class if they have none. */
final class R2dbcRules implements Rule {

    private static final String SPI = "io.r2dbc.spi.";

    private final Rule byClass = new TypeRules()
            .add(likely(Category.TIMEOUT), SPI + "R2dbcTimeoutException")
            .add(likely(Category.CONFLICT), SPI + "R2dbcRollbackException")
            .add(likely(Category.CLIENT), SPI + "R2dbcDataIntegrityViolationException")
            .add(
                    likely(Category.NETWORK),
                    SPI + "R2dbcTransientResourceException",
                    SPI + "R2dbcNonTransientResourceException");

    static @Nullable String stateOf(Throwable link) {
        return link instanceof R2dbcException error ? error.getSqlState() : null;
    }

    /** Drivers give a resource exception to every state that they do not know, so its class then says nothing. */
    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        String state = stateOf(link);
        return state == null || state.isEmpty() ? byClass.inspect(link) : SqlRules.byState(state);
    }
}
