package dev.guarded.core.engine;

import static java.util.Objects.requireNonNull;

import dev.guarded.CallRejectedException;
import dev.guarded.CallRejectedException.Reason;
import dev.guarded.CallTimeoutException;
import dev.guarded.Category;
import dev.guarded.GuardState;
import dev.guarded.Outcome;
import dev.guarded.core.classify.FailedResultException;
import dev.guarded.core.classify.Verdict;
import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.partition.QueueingBulkhead;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.scope.InnerFailure;
import dev.guarded.core.spi.ContextPropagator;
import dev.guarded.core.spi.Tracing;
import dev.guarded.core.spi.Transactions;
import dev.guarded.core.time.Nanos;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * The life of one call, from top to bottom: deadline, circuit breaker, then for each attempt the limits in
 * {@link Admission}, the timeout and chaos. A call that fails for good goes on in {@link Recovery}.
 *
 * <p>It never runs work, sleeps or schedules. Each method returns the next {@link Step} to a driver, which sees to it
 * that one thread at a time is in here.
 */
final class Call {

    final GuardRuntime guard;
    final Policy policy;
    final Invocation invocation;
    final Caller caller;
    final Tracing.Span span;

    private final long startedAt;
    private final long deadline;
    private final @Nullable Object identity;

    private Partition partition;
    private @Nullable Object permit;
    private @Nullable Admission gate;
    private @Nullable Run running;
    private @Nullable Retries retries;
    private int attempts;
    private boolean slow;
    private boolean emitted;
    private boolean over;

    Call(GuardRuntime guard, Policy policy, Invocation invocation, Caller caller) {

        this.guard = guard;
        this.policy = policy;
        this.invocation = invocation;
        this.caller = caller;
        this.partition = guard.partitions().main();
        this.startedAt = now();
        this.deadline = Math.min(inheritedDeadline(), Nanos.plus(startedAt, policy.deadline()));
        this.identity = policy.stale() == null ? null : invocation.identity();
        this.span = engine().tracing().start(guard.name(), operation().method());
    }

    Step start() {
        if (startedAt >= deadline) {
            return outOfTime();
        }
        if (operation().keyed() && !guard.partitions().forcedOpen()) {
            Partition ofKey = guard.enterPartition(invocation.key());
            if (ofKey == null) {
                return refuse(Reason.RATE_LIMITED, null);
            }
            partition = ofKey;
        }
        permit = partition.breaker().tryAdmit(isInsideItself());
        return permit == null ? refuse(Reason.CIRCUIT_OPEN, partition.breaker().retryAfter()) : passLimits(startedAt);
    }

    private Step retry() {
        return breakerAllowsRetry() ? passLimits(now()) : giveUp(GiveUpReason.BREAKER_OPENED);
    }

    private Step passLimits(long now) {
        if (enforcesTime() && partition.abandoned().get() >= Partition.MAX_ABANDONED) {
            return refuse(Reason.TOO_MANY_ABANDONED, null);
        }
        if (!partition.limited()) {
            return attempt(partition.slots().free(), now);
        }
        Admission next = new Admission(this, partition);
        gate = next;
        return next.enter();
    }

    Step attempt(QueueingBulkhead.Slot slot, long now) {
        gate = null;
        if (retries != null && !breakerAllowsRetry()) {
            slot.release();
            return giveUp(GiveUpReason.BREAKER_OPENED);
        }
        // Counted before the clock is read: an outer guard that times out sees the effect, or this sees its deadline.
        if (effect() > 0 && caller.parent() != null && !caller.parent().tryCountEffect()) {
            slot.release();
            return cancel();
        }
        if (timeLeft() == 0) {
            countEffect(-effect());
            slot.release();
            return outOfTime();
        }
        if (retries != null) {
            retries.last().discard(engine());
        }
        attempts++;
        long endsAt = pinned() ? deadline : Math.min(deadline, Nanos.plus(now, policy.timeout()));
        Attempt attempt = new Attempt(this, partition, slot, now, endsAt, enforcesTime());
        running = attempt;
        return Chaos.before(attempt, policy.chaos());
    }

    Step returned(Attempt attempt, @Nullable Object value) {
        Throwable failure = engine().classifier()
                .failureIn(value, policy.errors(), operation().handler());
        if (failure == null && invocation.failsOn(value)) {
            failure = FailedResultException.matched();
        }
        if (failure != null) {
            return failed(attempt, AttemptFailure.in(attempt, failure, new Step.Return(value)), false);
        }
        attempt.close();
        countEffect(idempotent() ? -effect() : 0);
        span.attempted(attempts, null);
        long now = now();
        slow |= now - attempt.startedAt() > policy.circuitBreaker().slowCall();
        if (identity != null) {
            guard.keepGoodValue(identity, value);
        }
        leavePartition(Health.WORKING, null, now);
        over = true;
        span.end(Outcome.SUCCESS, null);
        guard.listeners().succeeded(attempts, now - startedAt);
        return new Step.Return(value);
    }

    Step threw(Attempt attempt, Throwable error) {
        if (error instanceof Error) {
            attempt.close();
            leavePartition(Health.NOT_KNOWN, null, now());
            finish(Outcome.FAILED, Category.BUG);
            return new Step.Throw(error);
        }
        return failed(attempt, AttemptFailure.in(attempt, error, new Step.Throw(error)), false);
    }

    Step timedOut(Attempt attempt) {
        attempt.expire();
        Throwable error = attempt.deadline() < deadline
                ? new CallTimeoutException(
                        "Guard '" + guard.name() + "' timed out after " + Nanos.format(policy.timeout()))
                : deadlinePassed();
        return failed(attempt, AttemptFailure.of(error, classify(error, null)), true);
    }

    private Step failed(Attempt attempt, AttemptFailure setback, boolean timedOut) {
        running = null;
        span.attempted(attempts, setback.category());
        long nanos = now() - attempt.startedAt();
        slow |= nanos > policy.circuitBreaker().slowCall();
        Retries known = retries == null ? new Retries(this, partition, setback) : retries;
        retries = known;
        GiveUpReason stop = known.after(attempt, setback, nanos, timedOut);
        if (stop != null) {
            return giveUp(stop);
        }
        guard.listeners().on(new GuardEvent.Retrying(attempts, setback.category(), known.delay()));
        return new Step.Wait(engine().testHooks().skipsBackoff() ? 0 : known.delay(), null, this::retry);
    }

    /** A retry that is refused leaves the caller with the failure that it was meant to mend. */
    Step refuse(Reason reason, @Nullable Duration retryAfter) {
        return retries != null
                ? giveUp(GiveUpReason.LIMITED)
                : turnAway(new CallRejectedException(guard.name(), reason, retryAfter), GiveUpReason.REJECTED);
    }

    private Step outOfTime() {
        return retries != null ? giveUp(GiveUpReason.DEADLINE) : turnAway(deadlinePassed(), GiveUpReason.DEADLINE);
    }

    private Step turnAway(Throwable error, GiveUpReason stop) {
        leavePartition(Health.NOT_KNOWN, null, startedAt);
        return Recovery.begin(
                FailedCall.of(this, AttemptFailure.of(error, Verdict.ofUnsent(error)), stop, List.of(), false), false);
    }

    private Step giveUp(GiveUpReason stop) {
        Retries known = requireNonNull(retries);
        Category category = known.last().category();
        leavePartition(
                isCutShort(category) ? blameForCut() : known.last().verdict().health(), category, now());
        return Recovery.begin(
                FailedCall.of(this, known.last(), stop, known.trail(), known.mayHaveActed()),
                known.spoilsTransaction());
    }

    /** Ends the call for a caller who no longer waits. Between attempts, that caller gets the last failure. */
    Step cancel() {
        Run run = running;
        if (!over) {
            if (gate != null) {
                gate.leave();
            }
            if (run != null) {
                run.cancelled();
            }
            Health health = emitted
                    ? Health.WORKING
                    : run != null && isCutShort(Category.CANCELLED) ? blameForCut() : Health.NOT_KNOWN;
            leavePartition(health, Category.TIMEOUT, now());
            finish(Outcome.CANCELLED, Category.CANCELLED);
        }
        return run == null && retries != null
                ? retries.last().toCaller()
                : new Step.Throw(new CancellationException("The call in guard '" + guard.name() + "' was cancelled"));
    }

    /** The time limit of a guard further out shows here as a timeout or, if that guard acts first, as a cancellation. */
    private boolean isCutShort(Category category) {
        return (category == Category.TIMEOUT || category == Category.CANCELLED)
                && deadline == inheritedDeadline()
                && timeLeft() == 0;
    }

    /** A backend is not to blame if others had used up most of the time. */
    private Health blameForCut() {
        return requireNonNull(caller.parent()).leftEnoughTimeAt(startedAt) ? Health.FAILING : Health.NOT_KNOWN;
    }

    /** Returns the breaker's permit, the retry's token and the key. A second call does nothing. */
    private void leavePartition(Health health, @Nullable Category category, long now) {
        if (retries != null) {
            retries.returnToken();
        }
        if (health == Health.WORKING) {
            partition.budget().earn(policy.retry().budget());
        }
        if (permit != null) {
            boolean tooSlow = slow && health == Health.WORKING;
            partition
                    .breaker()
                    .settle(permit, tooSlow ? Health.FAILING : health, tooSlow ? null : category, now - startedAt);
            permit = null;
        }
        partition.leave();
        partition = guard.partitions().main();
    }

    /** Ends a call that did not succeed. */
    void finish(Outcome outcome, Category category) {
        over = true;
        span.end(outcome, category);
        try (ContextPropagator.Restore restore = caller.context().enter()) {
            guard.listeners().on(new GuardEvent.CallEnded(outcome, category, attempts, now() - startedAt));
        }
    }

    /** Notes the fallback that is about to run, so that a cancellation reaches it. */
    Run fallingBack(Run fallback) {
        running = fallback;
        return fallback;
    }

    /** Notes that a stream has passed an element on. As a probe it has done its part, and it may never end. */
    void markEmitted() {
        emitted = true;
        if (permit != null && partition.breaker().state() == GuardState.HALF_OPEN) {
            partition.breaker().settle(permit, Health.WORKING, null, now() - startedAt);
            permit = null;
        }
    }

    Verdict classify(Throwable error, @Nullable InnerFailure inner) {
        // An interrupt surfaces as any kind of I/O error, so the flag decides.
        if (caller.blocking() && Thread.currentThread().isInterrupted()) {
            return Verdict.CANCELLED;
        }
        return engine().classifier()
                .classify(
                        error,
                        policy.errors(),
                        inner == null ? null : inner.incident().verdict(),
                        invocation.owner());
    }

    /** Returns whether the call must stay on its thread, where time limits only stop further attempts. */
    boolean pinned() {
        return caller.blocking() && caller.inTransaction();
    }

    /** A blocking call under an inherited deadline needs no worker: the guard that set the deadline releases the caller. */
    private boolean enforcesTime() {
        return !pinned() && (policy.timed() || (!caller.blocking() && deadline != Nanos.NEVER));
    }

    void countEffect(int change) {
        if (change != 0 && caller.parent() != null) {
            caller.parent().countEffect(change);
        }
    }

    /** Returns whether an attempt further out already holds this lane's permits. */
    boolean isInsideItself() {
        return caller.parent() != null && caller.parent().isWithin(partition);
    }

    boolean breakerAllowsRetry() {
        return permit != null && partition.allowsRetry(permit);
    }

    /** Returns 1 if guards further out must not repeat an attempt while it runs, else 0. */
    int effect() {
        return idempotent() && operation().transaction() == Transactions.Use.NONE ? 0 : 1;
    }

    boolean idempotent() {
        return operation().idempotent() && policy.retry().idempotent();
    }

    long inheritedDeadline() {
        return caller.parent() == null ? Nanos.NEVER : caller.parent().deadline();
    }

    long timeLeft() {
        return deadline == Nanos.NEVER ? Nanos.NEVER : Nanos.until(deadline, now());
    }

    Engine engine() {
        return guard.engine();
    }

    Operation operation() {
        return invocation.operation();
    }

    long now() {
        return engine().time().nanoTime();
    }

    int attempts() {
        return attempts;
    }

    boolean emitted() {
        return emitted;
    }

    boolean over() {
        return over;
    }

    @Nullable
    Object identity() {
        return identity;
    }

    private CallTimeoutException deadlinePassed() {
        String which = deadline == inheritedDeadline()
                ? "the time limit of a guard further out"
                : "its deadline of " + Nanos.format(policy.deadline());
        return new CallTimeoutException("Guard '" + guard.name() + "' passed " + which);
    }
}
