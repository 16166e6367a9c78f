package dev.guarded.core.partition;

import static java.util.Objects.requireNonNull;

import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.bulkhead.BulkheadConfig;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Resilience4j's bulkhead behind a queue, so that waiting for it needs no thread. */
public final class QueueingBulkhead {

    private static final int MAX_WAITING = 100_000;

    private final Slot free = new Slot(State.FREE);
    private final Set<Slot> waiting = new LinkedHashSet<>();

    private volatile @Nullable Bulkhead delegate;
    private volatile long maxWait;
    private int held;

    /** Slots that are held beyond a limit that was lowered. They have no permit to return. */
    private int excess;

    /** The bulkhead itself never waits: {@link #request} does that. */
    static @Nullable BulkheadConfig configOf(Policy.@Nullable Bulkhead policy) {
        return policy == null
                ? null
                : BulkheadConfig.custom()
                        .maxConcurrentCalls(policy.maxConcurrent())
                        .maxWaitDuration(Duration.ZERO)
                        .build();
    }

    /** Returns how long a call may wait for a slot. */
    public long maxWait() {
        return maxWait;
    }

    /** Returns a slot that is held, queued or refused. Whichever it is, the caller releases it. */
    public Slot request() {
        if (delegate == null) {
            return free;
        }
        synchronized (this) {
            if (waiting.isEmpty() && tryAcquire(maxWait == 0)) {
                return new Slot(State.HELD);
            }
            if (maxWait == 0 || waiting.size() >= MAX_WAITING) {
                return new Slot(State.RELEASED);
            }
            Slot queued = new Slot(State.QUEUED);
            waiting.add(queued);
            return queued;
        }
    }

    /** Returns the slot of an attempt that no bulkhead limits. */
    public Slot free() {
        return free;
    }

    boolean active() {
        return delegate != null;
    }

    synchronized boolean busy() {
        return held > 0;
    }

    /** Moves the slots that are held to a new bulkhead. Resizing the old one would block until enough calls end. */
    void replace(@Nullable Bulkhead next, long policyMaxWait) {
        synchronized (this) {
            if (next != null && !next.equals(delegate)) {
                delegate = next;
                int carried = held;
                held = 0;
                boolean room = true;
                while (room && held < carried) {
                    room = tryAcquire(false);
                }
                excess = carried - held;
                held = carried;
            }
            delegate = next;
            long ownWait = next == null ? 0 : Nanos.of(next.getBulkheadConfig().getMaxWaitDuration());
            maxWait = ownWait > 0 ? ownWait : policyMaxWait;
        }
        grant();
    }

    /** An adopted bulkhead would block when full, and any bulkhead refuses a thread that is interrupted. */
    private boolean tryAcquire(boolean countRefusal) {
        Bulkhead bulkhead = delegate;
        if (bulkhead != null && !countRefusal && bulkhead.getMetrics().getAvailableConcurrentCalls() <= 0) {
            return false;
        }
        boolean interrupted = Thread.interrupted();
        boolean acquired = bulkhead == null || bulkhead.tryAcquirePermission();
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        held += acquired ? 1 : 0;
        return acquired;
    }

    private void grant() {
        for (Slot next = nextGranted(); next != null; next = nextGranted()) {
            next.signal().complete(null);
        }
    }

    private synchronized @Nullable Slot nextGranted() {
        if (waiting.isEmpty() || !tryAcquire(false)) {
            return null;
        }
        Slot first = waiting.iterator().next();
        waiting.remove(first);
        first.state = State.HELD;
        return first;
    }

    private synchronized void takeBack(Slot slot) {
        Bulkhead bulkhead = delegate;
        State was = slot.state;
        slot.state = State.RELEASED;
        if (was == State.QUEUED) {
            waiting.remove(slot);
        } else if (was == State.HELD) {
            held--;
            if (excess > 0) {
                excess--;
            } else if (bulkhead != null) {
                bulkhead.onComplete();
            }
        }
    }

    private enum State {
        FREE,
        QUEUED,
        HELD,
        RELEASED
    }

    /** One attempt's place in the bulkhead, or in its queue. */
    public final class Slot {

        private final @Nullable CompletableFuture<Void> signal;
        private volatile State state;

        private Slot(State state) {
            this.state = state;
            this.signal = state == State.QUEUED ? new CompletableFuture<>() : null;
        }

        /** Returns whether the attempt may run. */
        public boolean granted() {
            State now = state;
            return now == State.FREE || now == State.HELD;
        }

        /** Returns whether it had to join the queue. */
        public boolean queued() {
            return signal != null;
        }

        /** Returns what completes when a queued slot is granted. */
        public CompletableFuture<Void> signal() {
            return requireNonNull(signal);
        }

        /** Gives up the slot or the place in the queue. A second call does nothing. */
        public void release() {
            if (state != State.FREE) {
                takeBack(this);
                grant();
            }
        }
    }
}
