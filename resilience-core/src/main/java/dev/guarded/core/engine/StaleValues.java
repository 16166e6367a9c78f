package dev.guarded.core.engine;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.time.TimeSource;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One guard's last good values. */
public final class StaleValues {

    /** A value that is too large to keep. It also removes the one before, which is no longer the last. */
    public static final Object NOT_KEPT = new Object();

    private final Cache<Object, Step.Return> values;
    private final CallbackErrors fault =
            new CallbackErrors("Comparing arguments for a stale value", "The call went on without one.");

    StaleValues(Policy.Stale policy, TimeSource time) {

        this.values = Caffeine.newBuilder()
                .maximumSize(policy.maxEntries())
                .expireAfterWrite(Duration.ofNanos(policy.maxAge()))
                .ticker(time::nanoTime)
                .executor(Runnable::run)
                .build();
    }

    /** Returns the store for a new policy, with the values kept so far. */
    static @Nullable StaleValues under(Policy.@Nullable Stale next, @Nullable StaleValues present, TimeSource time) {
        if (next == null || present == null) {
            return next == null ? null : new StaleValues(next, time);
        }
        present.values.policy().eviction().ifPresent(eviction -> eviction.setMaximum(next.maxEntries()));
        present.values
                .policy()
                .expireAfterWrite()
                .ifPresent(expiry -> expiry.setExpiresAfter(Duration.ofNanos(next.maxAge())));
        return present;
    }

    void keep(Object identity, @Nullable Object value) {
        fault.run(() -> {
            if (value == NOT_KEPT) {
                values.invalidate(identity);
            } else {
                values.put(identity, new Step.Return(value));
            }
        });
    }

    @Nullable
    Step find(Object identity) {
        return fault.get(() -> Optional.ofNullable(values.getIfPresent(identity)), Optional.<Step.Return>empty())
                .orElse(null);
    }
}
