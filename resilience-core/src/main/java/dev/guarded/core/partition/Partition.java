package dev.guarded.core.partition;

import dev.guarded.core.policy.Policy;
import dev.guarded.core.retry.RetryBudget;
import dev.guarded.core.time.Nanos;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The state that the calls of one guard, or of one of its keys, share. It outlives changes of policy. */
public final class Partition {

    /** Work that ignores interrupts holds a thread each, so it has a cap. */
    public static final int MAX_ABANDONED = 100;

    private final Partitions owner;
    private final @Nullable Object key;
    private final boolean keyed;
    private final Breaker breaker;
    private final RetryBudget budget;
    private final QueueingBulkhead slots = new QueueingBulkhead();
    private final RateLimit rate = new RateLimit();
    private final AtomicInteger abandoned = new AtomicInteger();

    private @Nullable Policy applied;
    private int inFlight;
    private boolean retired;
    private long lastCallAt = -1;
    private long hotUntil;

    Partition(Partitions owner, @Nullable Object key, Breaker breaker, RetryBudget budget) {
        this.owner = owner;
        this.key = key;
        this.keyed = key != null;
        this.breaker = breaker;
        this.budget = budget;
    }

    /** Returns the circuit breaker. */
    public Breaker breaker() {
        return breaker;
    }

    /** Returns the retry budget. */
    public RetryBudget budget() {
        return budget;
    }

    /** Returns the bulkhead. */
    public QueueingBulkhead slots() {
        return slots;
    }

    /** Returns the rate limit. */
    public RateLimit rate() {
        return rate;
    }

    /** Returns whether it has a rate limit or a bulkhead. */
    public boolean limited() {
        return rate.active() || slots.active();
    }

    /** Returns the count of attempts that were given up on and still run. */
    public AtomicInteger abandoned() {
        return abandoned;
    }

    /** Returns whether a call that holds the permit may start another attempt. */
    public boolean allowsRetry(Object permit) {
        return breaker.allowsRetry(permit) && !owner.forcedOpen();
    }

    /** Ends a call that {@link Partitions#enter} began. */
    public void leave() {
        if (keyed) {
            synchronized (this) {
                inFlight--;
            }
        }
    }

    /** Renews only the parts whose settings differ, so that the rest keep their counts. */
    synchronized void apply(Policy next) {
        Policy last = applied;
        // Unknown until the end, so that the policy after one that failed halfway renews every part.
        applied = null;
        if (last == null || !last.circuitBreaker().equals(next.circuitBreaker())) {
            breaker.replace(owner.breaker(next, keyed));
        }
        if (last == null || !Objects.equals(last.bulkhead(), next.bulkhead())) {
            slots.replace(
                    owner.bulkhead(next, keyed),
                    next.bulkhead() == null ? 0 : next.bulkhead().maxWait());
        }
        if (last == null || !Objects.equals(last.rateLimit(), next.rateLimit())) {
            renewRate(next);
        }
        applied = next;
    }

    synchronized void renew(Policy policy) {
        applied = null;
        apply(policy);
    }

    void renewRate(Policy policy) {
        rate.replace(owner.rateLimiter(policy, keyed), owner.sharedLimit(policy, key));
    }

    void reset() {
        breaker.reset();
        budget.fill();
    }

    /** Begins a call of this key, unless the lane was evicted a moment ago. */
    synchronized boolean tryEnter(long now) {
        if (retired) {
            return false;
        }
        apply(owner.policy());
        inFlight++;
        long period = rate.period();
        if (lastCallAt >= 0 && now - lastCallAt < period) {
            hotUntil = Nanos.plus(now, period);
        }
        lastCallAt = now;
        return true;
    }

    /** Returns whether it has work in flight, or was called twice within a rate-limit period that may still run. */
    synchronized boolean busy(long now) {
        return inFlight > 0 || now < hotUntil || slots.busy() || abandoned.get() > 0;
    }

    /** Ends the life of a key's lane, unless forgetting it could let the key exceed a limit. */
    synchronized boolean tryRetire(long now) {
        if (busy(now)) {
            return false;
        }
        retired = true;
        breaker.replace(null);
        return true;
    }
}
