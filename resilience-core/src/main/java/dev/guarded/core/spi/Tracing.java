package dev.guarded.core.spi;

import dev.guarded.Category;
import dev.guarded.Outcome;
import org.jspecify.annotations.Nullable;

/** Opens a span for each call. */
@FunctionalInterface
public interface Tracing {

    /** For an application without tracing. */
    Tracing NONE = (guard, method) -> Span.NONE;

    /** Begins a call's span, as a child of this thread's. */
    Span start(String guard, String method);

    /** One call's span. No method throws. */
    interface Span {

        /** Records nothing. */
        Span NONE = new Span() {};

        /** Makes it the parent of the spans that this thread begins. */
        default ContextPropagator.Restore enter() {
            return () -> {};
        }

        /** Records the end of an attempt, with its category if it failed. */
        default void attempted(int attempt, @Nullable Category category) {}

        default void end(Outcome outcome, @Nullable Category category) {}
    }
}
