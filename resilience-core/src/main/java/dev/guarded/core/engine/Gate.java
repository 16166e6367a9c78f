package dev.guarded.core.engine;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.lane.Lane;
import dev.guarded.core.lane.SharedLimits;
import dev.guarded.core.lane.Slots;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One attempt's way through the rate limit and then the bulkhead. No wait here ends after the call's deadline. */
final class Gate {

    private final Call call;
    private final Lane lane;

    private Slots.@Nullable Slot slot;

    Gate(Call call, Lane lane) {
        this.call = call;
        this.lane = lane;
    }

    Step enter() {
        SharedLimits.Limit shared = lane.rate().shared();
        if (shared != null) {
            return ask(shared, shared.policy().maxWait());
        }
        long wait = lane.rate().reserve(call.timeLeft());
        if (wait == 0) {
            return enterBulkhead();
        }
        return wait < 0 || wait >= call.timeLeft()
                ? call.refuse(Reason.RATE_LIMITED, lane.rate().retryAfter())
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
        Slots.Slot requested = call.caller.blocking() && call.isInsideItself()
                ? lane.slots().free()
                : lane.slots().request();
        slot = requested;
        return requested.queued()
                ? new Step.Wait(
                        Math.min(lane.slots().maxWait(), call.timeLeft()), requested.signal(), () -> pass(requested))
                : pass(requested);
    }

    private Step pass(Slots.Slot requested) {
        if (requested.granted()) {
            return call.attempt(requested, call.now());
        }
        requested.release();
        return call.refuse(Reason.BULKHEAD_FULL, null);
    }
}
