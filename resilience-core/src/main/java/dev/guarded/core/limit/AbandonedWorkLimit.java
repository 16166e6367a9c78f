package dev.guarded.core.limit;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.TimeSource;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Caps the attempts that were given up on and still run, since work that ignores interrupts holds a thread each. Such
 * work may never end, so at the cap one trial attempt is let through now and then. If that succeeds, counting starts anew.
 */
public final class AbandonedWorkLimit implements Limit {

    public static final int MAX_ABANDONED = 100;

    private final TimeSource time;
    private final Permit usual = new Attempt(false);
    private final AtomicLong lastAbandonedOrTriedAt = new AtomicLong();
    private volatile AtomicInteger abandoned = new AtomicInteger();
    private volatile long trialEvery;

    public AbandonedWorkLimit(TimeSource time) {
        this.time = time;
    }

    @Override
    public Object settingsIn(Policy policy) {
        return policy.circuitBreaker().openFor();
    }

    @Override
    public boolean configure(Policy policy) {
        trialEvery = policy.circuitBreaker().openFor();
        return true;
    }

    @Override
    public Answer acquire(Demand demand) {
        if (!demand.timed() || saturation() == null) {
            return usual;
        }
        long last = lastAbandonedOrTriedAt.get();
        long now = time.nanoTime();
        return now - last >= trialEvery && lastAbandonedOrTriedAt.compareAndSet(last, now)
                ? new Attempt(true)
                : new Refusal(Reason.TOO_MANY_ABANDONED, null);
    }

    @Override
    public boolean inUse() {
        return abandoned.get() > 0;
    }

    @Override
    public @Nullable Reason saturation() {
        return abandoned.get() >= MAX_ABANDONED ? Reason.TOO_MANY_ABANDONED : null;
    }

    private final class Attempt implements Permit {

        private final boolean trial;

        Attempt(boolean trial) {
            this.trial = trial;
        }

        @Override
        public void release(Health health, long nanos) {
            if (trial && health == Health.WORKING) {
                abandoned = new AtomicInteger();
            }
        }

        @Override
        public Permit abandon() {
            AtomicInteger count = abandoned;
            lastAbandonedOrTriedAt.set(time.nanoTime());
            count.incrementAndGet();
            return (health, nanos) -> count.decrementAndGet();
        }
    }
}
