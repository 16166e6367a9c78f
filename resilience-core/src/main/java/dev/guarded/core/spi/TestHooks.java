package dev.guarded.core.spi;

import org.jspecify.annotations.Nullable;

/** The test kit's two hooks into a call. */
public interface TestHooks {

    /** For a real run. */
    TestHooks NONE = new TestHooks() {};

    /** Returns whether retries start at once. The delay is still worked out, so it still decides whether to give up. */
    default boolean skipsBackoff() {
        return false;
    }

    /** Returns an error for a guard's next attempt to fail with, in place of its work. */
    default @Nullable Throwable nextFailure(String guard) {
        return null;
    }
}
