package dev.guarded.core.host;

import org.jspecify.annotations.Nullable;

/** The test kit's two hooks into a call. */
public interface Rehearsal {

    /** For a real run. */
    Rehearsal NONE = new Rehearsal() {};

    /** Returns whether retries start at once. The delay is still worked out, so it still decides whether to give up. */
    default boolean skipsBackoff() {
        return false;
    }

    /** Returns an error for a guard's next attempt to fail with, in place of its work. */
    default @Nullable Throwable nextFailure(String guard) {
        return null;
    }
}
