package dev.guarded.core.engine;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.limit.SharedLimits;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.partition.QueueingBulkhead;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt's way through the rate limit and then the bulkhead. No wait here ends after the call's deadline. */
final class Admission {

    private final Call call;
    private final Partition partition;

    private QueueingBulkhead.@Nullable Slot slot;

    Admission(Call call, Partition partition) {
        this.call = call;
        this.partition = partition;
    }

    Step enter() {
        SharedLimits.Limit shared = partition.rate().shared();
        if (shared != null) {
            return ask(shared, shared.policy().maxWait());
        }
        long wait = partition.rate().reserve(call.timeLeft());
        if (wait == 0) {
            return enterBulkhead();
        }
        return wait < 0 || wait >= call.timeLeft()
                ? call.refuse(Reason.RATE_LIMITED, partition.rate().retryAfter())
                : new Step.Wait(wait, null, this::enterBulkhead);
    }

    /** Gives up the place in the bulkhead or its queue. */
    void leave() {
        if (slot != null) {
            slot.release();
        }
    }

    private Step ask(SharedLimits.Limit shared, long patience) {
        CompletableFuture<Long> answer = shared.tryTake();
        Supplier<Step> next = () -> answered(shared, answer, patience);
        return answer.isDone() ? next.get() : new Step.Wait(call.timeLeft(), answer, next);
    }

    private Step answered(SharedLimits.Limit shared, CompletableFuture<Long> answer, long patience) {
        if (!answer.isDone()) {
            return call.refuse(Reason.RATE_LIMITED, null);
        }
        long wait = answer.join();
        if (wait == 0) {
            return enterBulkhead();
        }
        return wait > patience || wait >= call.timeLeft()
                ? call.refuse(Reason.RATE_LIMITED, Duration.ofNanos(wait))
                : new Step.Wait(wait, null, () -> ask(shared, patience - wait));
    }

    private Step enterBulkhead() {
        // A blocking call inside its own guard adds nothing to what is running, and would wait for itself.
        QueueingBulkhead.Slot requested = call.caller.blocking() && call.isInsideItself()
                ? partition.slots().free()
                : partition.slots().request();
        slot = requested;
        return requested.queued()
                ? new Step.Wait(
                        Math.min(partition.slots().maxWait(), call.timeLeft()),
                        requested.signal(),
                        () -> pass(requested))
                : pass(requested);
    }

    private Step pass(QueueingBulkhead.Slot requested) {
        if (requested.granted()) {
            return call.attempt(requested, call.now());
        }
        requested.release();
        return call.refuse(Reason.BULKHEAD_FULL, null);
    }
}
