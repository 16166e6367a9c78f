package dev.guarded.core.scope;

import org.jspecify.annotations.Nullable;

/**
 * A scope's place in its call. The first attempts of a guard's calls share one, so that a healthy call makes none.
 *
 * @param attempt its number, or zero for a fallback
 * @param first the call's first attempt, which stands for the call, unless it is that one
 */
public record AttemptOrigin(
        String guard,
        int attempt,
        @Nullable Throwable previousError,
        @Nullable Object first) {

    public static AttemptOrigin ofFirstAttempts(String guard) {
        return new AttemptOrigin(guard, 1, null, null);
    }

    public static AttemptOrigin ofFallback(String guard) {
        return new AttemptOrigin(guard, 0, null, null);
    }
}
