package dev.guarded.core.report;

import dev.guarded.ErrorReporter;
import dev.guarded.core.incident.Audience;

/** One of the library's own reporters, which needs more than an {@link ErrorReporter} is given. */
public interface Subscriber extends ErrorReporter {

    /** Returns whether it takes a report that is meant for this audience. */
    default boolean wants(Audience audience) {
        return audience.reporters();
    }

    /** Runs in the caller's context, and returns who delivers that caller's report later. */
    default ErrorReporter forCaller() {
        return this;
    }
}
