package dev.guarded.core.limit;

import dev.guarded.core.policy.Policy;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Rate limits that the replicas of a service share. */
@FunctionalInterface
public interface SharedLimits {

    /** For a service with no fleet, whose settings cannot ask for a shared limit. */
    SharedLimits NONE = (guard, key, policy) -> {
        throw new IllegalStateException("Guard '" + guard + "' has a shared limit, but there is no fleet");
    };

    /** Returns the limit of a guard or, if there is a key, of that key. It does no I/O. */
    Limit open(String guard, @Nullable Object key, Policy.RateLimit policy);

    /** One shared limit. */
    interface Limit {

        Policy.RateLimit policy();

        /**
         * Asks for a permit without blocking. The answer always comes, and soon: zero if the permit is taken, else the
         * nanoseconds until it is worth asking again.
         */
        CompletableFuture<Long> tryTake();
    }
}
