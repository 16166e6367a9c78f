package dev.guarded.core.limit;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.adaptive.ConcurrencyController;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.TimeSource;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A bulkhead whose size follows what the backend can serve. */
public final class AdaptiveBulkhead implements Limit {

    private final TimeSource time;

    /** Most guards and keys never switch it on, and so never make this. */
    private volatile @Nullable Permits permits;

    private volatile long maxWait;

    public AdaptiveBulkhead(TimeSource time) {
        this.time = time;
    }

    @Override
    public @Nullable Object settingsIn(Policy policy) {
        return policy.bulkhead();
    }

    /** What it has learned outlasts a change of the ceiling or the wait. */
    @Override
    public boolean configure(Policy policy) {
        Policy.Bulkhead settings = policy.bulkhead();
        Permits known = permits;
        if (settings == null || !settings.adaptive()) {
            permits = null;
        } else {
            Permits next = known != null ? known : new Permits();
            next.controller.setCeiling(settings.maxConcurrent());
            maxWait = settings.maxWait();
            permits = next;
        }
        if (known != null && known.queue.anyWaiting()) {
            time.schedule(known.queue::serve, 0);
        }
        return permits != null;
    }

    @Override
    public Answer acquire(Demand demand) {
        Permits current = permits;
        if (current == null || demand.reentrant()) {
            return Permit.NONE;
        }
        Permit permit = current.queue.tryTake();
        if (permit != null) {
            return permit;
        }
        return maxWait == 0 ? PermitQueue.FULL : current.queue.join(Math.min(maxWait, demand.timeLeft(time)));
    }

    @Override
    public void reset() {
        Permits current = permits;
        if (current != null) {
            current.controller.reset(time.nanoTime());
            current.queue.serve();
        }
    }

    @Override
    public boolean inUse() {
        Permits current = permits;
        return current != null && current.controller.inFlight() > 0;
    }

    @Override
    public @Nullable Reason saturation() {
        Permits current = permits;
        return current != null && current.controller.inFlight() >= current.controller.limit(time.nanoTime())
                ? Reason.BULKHEAD_FULL
                : null;
    }

    @Override
    public OptionalInt adaptiveLimit() {
        Permits current = permits;
        return current == null ? OptionalInt.empty() : OptionalInt.of(current.controller.limit(time.nanoTime()));
    }

    private final class Permits {

        final ConcurrencyController controller = new ConcurrencyController();
        final PermitQueue queue = new PermitQueue(this::tryTake, Permits::giveBack);

        private static void giveBack(Permit unwanted) {
            if (unwanted instanceof Held held) {
                held.leave(false, 0);
            }
        }

        /** Once it is switched off, those who still wait are let through. */
        private @Nullable Permit tryTake() {
            if (!equals(permits)) {
                return Permit.NONE;
            }
            ConcurrencyController.Ticket ticket = controller.tryEnter(time.nanoTime());
            return ticket == null ? null : new Held(this, ticket);
        }
    }

    /** A stream gives its place back with its first element, since how long it then lasts is up to its consumer. */
    private final class Held implements Permit {

        private final Permits from;
        private final ConcurrencyController.Ticket ticket;
        private final AtomicBoolean left = new AtomicBoolean();

        Held(Permits from, ConcurrencyController.Ticket ticket) {
            this.from = from;
            this.ticket = ticket;
        }

        @Override
        public void answered(long nanos) {
            release(Health.WORKING, nanos);
        }

        @Override
        public void release(Health health, long nanos) {
            leave(health == Health.WORKING, nanos);
            from.queue.serve();
        }

        void leave(boolean answered, long nanos) {
            if (!left.getAndSet(true)) {
                from.controller.leave(ticket, answered, nanos, time.nanoTime());
            }
        }
    }
}
