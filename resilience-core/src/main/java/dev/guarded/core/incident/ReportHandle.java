package dev.guarded.core.incident;

import dev.guarded.Outcome;
import dev.guarded.core.spi.ContextPropagator;

/** A failure that has its error id and awaits its outcome. By default nothing more is sent for it. */
@FunctionalInterface
public interface ReportHandle {

    /** Returns the id of the report that counts the failure. */
    String errorId();

    /** Reads what the report needs from the caller's context. This calls foreign code, so no lock may be held. */
    default void captureCaller(ContextPropagator.Snapshot context) {}

    /** Tells what the caller got. */
    default void close(Outcome outcome) {}

    static ReportHandle under(String errorId) {
        return () -> errorId;
    }
}
