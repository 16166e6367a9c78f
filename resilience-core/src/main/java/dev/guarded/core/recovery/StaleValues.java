package dev.guarded.core.recovery;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.guarded.Category;
import dev.guarded.Outcome;
import dev.guarded.core.classify.Verdict;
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

    private final TimeSource time;
    private final CallbackErrors errors =
            new CallbackErrors("Comparing arguments for a stale value", "The call went on without one.");
    private volatile @Nullable Cache<Object, Recovery.Value> values;

    /** Keeps nothing until it is configured. */
    public StaleValues(TimeSource time) {
        this.time = time;
    }

    /** Takes new settings, and keeps the values that it has. */
    public void configure(Policy.@Nullable Stale policy) {
        Cache<Object, Recovery.Value> cache = values;
        if (policy == null) {
            values = null;
        } else if (cache == null) {
            values = Caffeine.newBuilder()
                    .maximumSize(policy.maxEntries())
                    .expireAfterWrite(Duration.ofNanos(policy.maxAge()))
                    .ticker(time::nanoTime)
                    .executor(Runnable::run)
                    .build();
        } else {
            cache.policy().eviction().ifPresent(eviction -> eviction.setMaximum(policy.maxEntries()));
            cache.policy()
                    .expireAfterWrite()
                    .ifPresent(expiry -> expiry.setExpiresAfter(Duration.ofNanos(policy.maxAge())));
        }
    }

    public void keep(Object identity, @Nullable Object value) {
        Cache<Object, Recovery.Value> cache = values;
        if (cache != null) {
            errors.run(
                    value == NOT_KEPT
                            ? () -> cache.invalidate(identity)
                            : () -> cache.put(identity, new Recovery.Value(Outcome.STALE, value)));
        }
    }

    /** A backend that refuses a request, as with 403 or 404, has withdrawn the value that it once gave for it. */
    public void forgetIfRefused(@Nullable Object identity, Verdict verdict) {
        if (identity != null && !verdict.classification().recoverable() && verdict.category() != Category.CANCELLED) {
            keep(identity, NOT_KEPT);
        }
    }

    public Recovery.@Nullable Value find(@Nullable Object identity) {
        Cache<Object, Recovery.Value> cache = values;
        return cache == null || identity == null
                ? null
                : errors.get(() -> Optional.ofNullable(cache.getIfPresent(identity)), Optional.<Recovery.Value>empty())
                        .orElse(null);
    }
}
