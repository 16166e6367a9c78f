package dev.guarded.core.limit;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.policy.Policy;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Caps the attempts that were given up on and still run, since work that ignores interrupts holds a thread each. */
public final class AbandonedWorkLimit implements Limit {

    public static final int MAX_ABANDONED = 100;

    private final AtomicInteger abandoned = new AtomicInteger();

    private final Permit permit = new Permit() {
        @Override
        public void release(Health health, long nanos) {}

        @Override
        public Permit abandon() {
            abandoned.incrementAndGet();
            return (health, nanos) -> abandoned.decrementAndGet();
        }
    };

    @Override
    public @Nullable Object settingsIn(Policy policy) {
        return null;
    }

    @Override
    public boolean configure(Policy policy) {
        return true;
    }

    @Override
    public Answer acquire(Demand demand) {
        return demand.timed() && abandoned.get() >= MAX_ABANDONED
                ? new Refusal(Reason.TOO_MANY_ABANDONED, null)
                : permit;
    }

    @Override
    public boolean inUse() {
        return abandoned.get() > 0;
    }
}
