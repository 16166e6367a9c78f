package dev.guarded.core.engine;

import dev.guarded.CallRejectedException;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.partition.QueueingBulkhead;
import dev.guarded.core.time.Nanos;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt. It owns its place in the bulkhead until its work really ends. */
final class Attempt extends Run {

    private static final AtomicReferenceFieldUpdater<Attempt, State> STATE =
            AtomicReferenceFieldUpdater.newUpdater(Attempt.class, State.class, "state");

    private final Partition partition;
    private final QueueingBulkhead.Slot slot;
    private final boolean enforced;

    /** Null while the work runs and is wanted. */
    private volatile @Nullable State state;

    private boolean delayed;

    Attempt(Call call, Partition partition, QueueingBulkhead.Slot slot, long now, long deadline, boolean enforced) {
        super(call, partition, now, deadline);
        this.partition = partition;
        this.slot = slot;

        this.enforced = enforced;
    }

    @Override
    @Nullable
    Object work() throws Throwable {
        return call.invocation.proceed();
    }

    @Override
    long limit() {
        return enforced ? Nanos.until(deadline(), call.now()) : Nanos.NEVER;
    }

    @Override
    Step returned(@Nullable Object value) {
        ended();
        return call.returned(this, value);
    }

    @Override
    Step threw(Throwable error) {
        ended();
        return call.threw(this, error);
    }

    @Override
    Step timedOut() {
        abandon();
        return call.timedOut(this);
    }

    @Override
    Step unstarted() {
        return threw(
                new CallRejectedException(call.guard.name(), CallRejectedException.Reason.TOO_MANY_ABANDONED, null));
    }

    @Override
    void cancelled() {
        if (delayed) {
            ended();
        }
        abandon();
        close();
    }

    /** Returns a wait that comes before the work, during which a cancellation has no work to wait for. */
    Step delayed(long nanos, Supplier<Step> next) {
        delayed = true;
        return new Step.Wait(nanos, null, () -> {
            delayed = false;
            return next.get();
        });
    }

    @Override
    void ended() {
        if (state == State.ENDED) {
            return;
        }
        State was = STATE.getAndSet(this, State.ENDED);
        if (was == State.ABANDONED) {
            partition.abandoned().decrementAndGet();
        }
        if (was != State.ENDED) {
            slot.release();
        }
    }

    private void abandon() {
        if (STATE.compareAndSet(this, null, State.ABANDONED)) {
            partition.abandoned().incrementAndGet();
        }
    }

    private enum State {
        ABANDONED,
        ENDED
    }
}
