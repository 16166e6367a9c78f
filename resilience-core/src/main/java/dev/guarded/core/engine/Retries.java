package dev.guarded.core.engine;

import dev.guarded.Category;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.Verdict;
import dev.guarded.core.incident.FailedAttempt;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.retry.BackoffSchedule;
import dev.guarded.core.spi.Transactions;
import dev.guarded.core.time.Nanos;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One call's failed attempts, and the decision after each: how long to wait, or why to stop. */
final class Retries {

    private static final int MAX_TRAIL = 20;

    private final Call call;
    private final Partition partition;
    private final Policy.Retry policy;
    private final BackoffSchedule delays;
    private final List<FailedAttempt> trail = new ArrayList<>(4);

    private AttemptFailure last;
    private boolean anySent;
    private boolean mayHaveActed;
    private boolean spoilsTransaction;
    private boolean holdsToken;
    private long delay;

    Retries(Call call, Partition partition, AttemptFailure first) {
        this.call = call;
        this.partition = partition;
        this.policy = call.policy.retry();
        this.delays = new BackoffSchedule(policy, call.engine().random());
        this.last = first;
    }

    /** Records a failed attempt. Returns why the call stops, or {@code null} to retry after {@link #delay}. */
    @Nullable
    GiveUpReason after(Attempt attempt, AttemptFailure setback, long nanos, boolean timedOut) {
        anySent |= !setback.verdict().classification().unsent();
        last = anySent ? setback.asSent() : setback;
        holdsToken = holdsToken && setback.verdict().health() == Verdict.Health.WORKING;
        if (trail.size() == MAX_TRAIL) {
            trail.remove(1);
        }
        Throwable error = setback.error();
        trail.add(new FailedAttempt(
                call.attempts(), setback.category(), error.getClass().getName(), Causes.messageOf(error), nanos, 0));
        GiveUpReason unsafe = unsafe(attempt, setback, nanos, timedOut);
        if (setback.category() == Category.REJECTED) {
            return GiveUpReason.REJECTED;
        }
        if (!setback.verdict().classification().retryable()) {
            return GiveUpReason.NOT_RETRYABLE;
        }
        return unsafe != null ? unsafe : unwise(attempt, setback);
    }

    /** Finds a reason why repeating the attempt could do harm. */
    private @Nullable GiveUpReason unsafe(Attempt attempt, AttemptFailure setback, long nanos, boolean timedOut) {
        boolean acted =
                !call.idempotent() && !setback.verdict().classification().unsent();
        boolean mayCommit = timedOut && call.operation().transaction() != Transactions.Use.NONE;
        boolean innerActed = attempt.hasEffects();
        mayHaveActed = acted || mayCommit || innerActed;
        spoilsTransaction = spoilsCallersTransaction(setback.error());
        // The attempt may have been counted as an effect before it began.
        call.countEffect((acted || mayCommit ? 1 : 0) - call.effect());
        if (call.emitted()) {
            return GiveUpReason.EMITTED;
        }
        if (spoilsTransaction) {
            return GiveUpReason.IN_TRANSACTION;
        }
        if (mayHaveActed) {
            return acted
                    ? GiveUpReason.NOT_IDEMPOTENT
                    : mayCommit ? GiveUpReason.MAY_COMMIT : GiveUpReason.INNER_EFFECT;
        }
        return call.pinned() && nanos > call.policy.timeout() ? GiveUpReason.OVERRAN : null;
    }

    /** Returns whether a retry or a recovery would only end in the rollback of the caller's transaction. */
    private boolean spoilsCallersTransaction(Throwable error) {
        Transactions.Use use = call.operation().transaction();
        if (!call.caller.inTransaction() || use == Transactions.Use.OWN) {
            return false;
        }
        Transactions transactions = call.engine().transactions();
        boolean doomed = call.caller.blocking() ? transactions.rollbackOnly() : use == Transactions.Use.JOINS;
        return doomed || transactions.isDatabaseFailure(error);
    }

    /** Finds a reason why a retry would add load to no purpose. If there is none, it takes a token. */
    private @Nullable GiveUpReason unwise(Attempt attempt, AttemptFailure setback) {
        if (setback.inner() != null && setback.inner().exhausted()) {
            return GiveUpReason.INNER_GAVE_UP;
        }
        if (call.attempts() >= policy.maxAttempts()) {
            return GiveUpReason.ATTEMPTS_USED;
        }
        if (!call.breakerAllowsRetry()) {
            return GiveUpReason.BREAKER_OPENED;
        }
        long asked = Nanos.of(setback.verdict().classification().retryAfter().orElse(Duration.ZERO));
        if (asked > policy.maxDelay()) {
            return GiveUpReason.RETRY_AFTER;
        }
        delay = Math.max(asked, delays.after(call.attempts()));
        if (delay >= call.timeLeft()) {
            return GiveUpReason.DEADLINE;
        }
        if (!partition.budget().tryTake(policy.budget())) {
            return GiveUpReason.BUDGET_SPENT;
        }
        holdsToken = true;
        if (!attempt.trySupersede()) {
            mayHaveActed = true;
            return GiveUpReason.INNER_EFFECT;
        }
        trail.set(trail.size() - 1, trail.get(trail.size() - 1).followedBy(delay));
        return null;
    }

    /** Returns the token of a retry that succeeded, was cancelled or never began. One that failed stays spent. */
    void returnToken() {
        if (holdsToken) {
            holdsToken = false;
            partition.budget().giveBack();
        }
    }

    long delay() {
        return delay;
    }

    AttemptFailure last() {
        return last;
    }

    List<FailedAttempt> trail() {
        return trail;
    }

    boolean mayHaveActed() {
        return mayHaveActed;
    }

    boolean spoilsTransaction() {
        return spoilsTransaction;
    }
}
