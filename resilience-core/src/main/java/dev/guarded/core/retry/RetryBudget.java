package dev.guarded.core.retry;

import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.TimeSource;

/**
 * A bucket of retry tokens, full at first. Failed retries drain it; successes and time fill it. So a flaky backend gets
 * all its retries and a dead one gets about one a second.
 */
public final class RetryBudget {

    private static final double NANOS_PER_TOKEN = 1e9;

    private final TimeSource time;

    /** Counted down from the capacity, so that a healthy call sees zero and takes no lock. */
    private volatile double spent;

    private long refilledAt;

    public RetryBudget(TimeSource time) {
        this.time = time;
    }

    /** Takes the token for one retry, if there is one. */
    public boolean tryTake(Policy.Budget policy) {
        if (!policy.enabled()) {
            return true;
        }
        synchronized (this) {
            if (left(policy) < 1) {
                return false;
            }
            spent = Math.min(spent, policy.capacity()) + 1;
            return true;
        }
    }

    /** Returns the token of a retry that succeeded or never started. */
    public void giveBack() {
        add(1);
    }

    /** Credits a successful call. */
    public void earn(Policy.Budget policy) {
        add(policy.percent() / 100);
    }

    public void fill() {
        add(Double.MAX_VALUE);
    }

    /** Returns the tokens in the bucket. */
    public synchronized double left(Policy.Budget policy) {
        long now = time.nanoTime();
        spent = Math.max(0, Math.min(spent, policy.capacity()) - (now - refilledAt) / NANOS_PER_TOKEN);
        refilledAt = now;
        return policy.capacity() - spent;
    }

    private void add(double tokens) {
        if (spent > 0) {
            synchronized (this) {
                spent = Math.max(0, spent - tokens);
            }
        }
    }
}
