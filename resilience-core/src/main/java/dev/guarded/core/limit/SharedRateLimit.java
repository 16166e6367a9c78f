package dev.guarded.core.limit;

import static java.util.Objects.requireNonNull;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.TimeSource;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A rate limit whose permits all replicas draw on. */
public final class SharedRateLimit implements Limit {

    private final Function<Policy.RateLimit, SharedLimits.Limit> buckets;
    private final TimeSource time;
    private final AtomicReference<SharedLimits.@Nullable Limit> bucket = new AtomicReference<>();
    private volatile Policy.@Nullable RateLimit settings;

    /** The function is called at the first attempt, outside any lock, because it calls the key's {@code toString}. */
    public SharedRateLimit(Function<Policy.RateLimit, SharedLimits.Limit> buckets, TimeSource time) {
        this.buckets = buckets;
        this.time = time;
    }

    @Override
    public @Nullable Object settingsIn(Policy policy) {
        return policy.rateLimit();
    }

    @Override
    public boolean configure(Policy policy) {
        Policy.RateLimit next = policy.rateLimit();
        settings = next != null && next.shared() ? next : null;
        return settings != null;
    }

    @Override
    public Answer acquire(Demand demand) {
        Policy.RateLimit wanted = settings;
        if (wanted == null) {
            return Permit.NONE;
        }
        SharedLimits.Limit open = bucket.get();
        if (open == null || !open.policy().equals(wanted)) {
            bucket.compareAndSet(open, buckets.apply(wanted));
        }
        return ask(requireNonNull(bucket.get()), wanted.maxWait(), demand);
    }

    @Override
    public long period() {
        Policy.RateLimit current = settings;
        return current == null ? 0 : current.period();
    }

    private Answer ask(SharedLimits.Limit from, long maxWait, Demand demand) {
        CompletableFuture<Long> reply = from.tryTake();
        Supplier<Answer> next = () -> {
            if (!reply.isDone()) {
                return new Refusal(Reason.RATE_LIMITED, null);
            }
            long wait = reply.join();
            if (wait == 0) {
                return Permit.NONE;
            }
            return wait > maxWait || wait >= demand.timeLeft(time)
                    ? new Refusal(Reason.RATE_LIMITED, Duration.ofNanos(wait))
                    : new Wait(wait, null, () -> ask(from, maxWait - wait, demand), Permit.NONE);
        };
        return reply.isDone() ? next.get() : new Wait(demand.timeLeft(time), reply, next, Permit.NONE);
    }
}
