package dev.guarded.core.limit;

import dev.guarded.CallRejectedException.Reason;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.limit.Limit.Answer;
import dev.guarded.core.limit.Limit.Permit;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The attempts that wait for a place in a bulkhead, first come first served. Its lock covers only the queue. */
final class PermitQueue {

    static final Limit.Refusal FULL = new Limit.Refusal(Reason.BULKHEAD_FULL, null);

    private static final int MAX_WAITING = 100_000;

    private final Supplier<@Nullable Permit> tryTake;
    private final Consumer<Permit> giveBack;
    private final Set<Waiter> waiters = new LinkedHashSet<>();
    private volatile boolean anyWaiting;

    /** {@code giveBack} takes a permit that no waiter wanted, and must not serve the queue. */
    PermitQueue(Supplier<@Nullable Permit> tryTake, Consumer<Permit> giveBack) {
        this.tryTake = tryTake;
        this.giveBack = giveBack;
    }

    boolean anyWaiting() {
        return anyWaiting;
    }

    /** Returns a permit if one is free and nobody waits for it. */
    @Nullable
    Permit tryTake() {
        return anyWaiting ? null : tryTake.get();
    }

    /** Queues an attempt for this long. */
    Answer join(long nanos) {
        Waiter waiter = new Waiter();
        if (!enqueue(waiter)) {
            return FULL;
        }
        // A permit may have come back between the try and the queueing.
        serve();
        Permit place = (health, held) -> {
            if (leave(waiter) instanceof Permit granted) {
                granted.release(Health.NOT_KNOWN, 0);
            }
        };
        return new Limit.Wait(nanos, waiter.answer, () -> leave(waiter), place);
    }

    /** Hands the free permits to those who wait. */
    void serve() {
        while (anyWaiting) {
            Permit permit = tryTake.get();
            if (permit == null) {
                return;
            }
            Waiter first = poll();
            if (first == null || !first.answer.complete(permit)) {
                giveBack.accept(permit);
            }
        }
    }

    private Answer leave(Waiter waiter) {
        if (waiter.answer.complete(FULL)) {
            remove(waiter);
        }
        return waiter.answer.join();
    }

    private synchronized boolean enqueue(Waiter waiter) {
        anyWaiting = true;
        return waiters.size() < MAX_WAITING && waiters.add(waiter);
    }

    private synchronized @Nullable Waiter poll() {
        Waiter first = waiters.isEmpty() ? null : waiters.iterator().next();
        remove(first);
        return first;
    }

    private synchronized void remove(@Nullable Waiter waiter) {
        waiters.remove(waiter);
        anyWaiting = !waiters.isEmpty();
    }

    private static final class Waiter {

        /** Its permit, or a refusal when it leaves, whichever comes first. */
        final CompletableFuture<Answer> answer = new CompletableFuture<>();
    }
}
