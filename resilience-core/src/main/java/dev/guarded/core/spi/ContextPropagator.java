package dev.guarded.core.spi;

/** Carries what a thread knows about its caller, such as the MDC and the user, to another thread. */
@FunctionalInterface
public interface ContextPropagator {

    /** The snapshot of a call that never leaves its thread. */
    Snapshot SAME_THREAD = () -> () -> {};

    /** Carries nothing. */
    ContextPropagator NONE = () -> SAME_THREAD;

    /** Captures this thread's context. */
    Snapshot capture();

    /** A captured context. */
    @FunctionalInterface
    interface Snapshot {

        /** Makes it this thread's context, in place of all that the thread had. */
        Restore enter();

        /** Runs an action in it. */
        default void run(Runnable action) {
            try (Restore restore = enter()) {
                action.run();
            }
        }
    }

    /** Puts back what the thread had before. */
    @FunctionalInterface
    interface Restore extends AutoCloseable {

        @Override
        void close();
    }
}
