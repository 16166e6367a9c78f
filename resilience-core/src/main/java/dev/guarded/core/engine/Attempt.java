package dev.guarded.core.engine;

import dev.guarded.core.classify.Verdict.Health;
import dev.guarded.core.limit.Limit;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.retry.Fact;
import dev.guarded.core.retry.RepeatRule;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.Transactions;
import dev.guarded.core.time.Nanos;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One attempt. It holds the limits' permit until its work has really ended. */
final class Attempt extends Run {

    private Limit.Permit permit;

    /** What guards further out see of it, if they must not repeat it. */
    private @Nullable SideEffect effect;

    Attempt(CallInfo call, Partition partition, Limit.Permit permit, long now) {
        super(call, partition, now, call.deadlineOfAttempt(now));
        this.permit = permit;
    }

    /** Returns false if it must not begin, because a guard further out is about to run it anew. */
    boolean declareEffect(CallInfo call) {
        Scope parent = call.caller().parent();
        if (parent == null || !RepeatRule.mayHaveActed(call.operation().factsWhileRunning(call.policy()))) {
            return true;
        }
        effect = parent.tryBeginEffect();
        return effect != null;
    }

    @Override
    @Nullable
    Object work(CallInfo call) throws Throwable {
        return call.invocation().proceed();
    }

    @Override
    long timeLimit(CallInfo call) {
        return call.enforcesTime() ? Nanos.until(deadline(), call.now()) : Nanos.NEVER;
    }

    /** Ends an attempt whose work never began. */
    void withdraw() {
        release(Health.NOT_KNOWN, startedAt());
        if (effect != null) {
            effect.ruleOut();
        }
    }

    void succeed(CallInfo call, long now) {
        release(Health.WORKING, now);
        close();
        if (effect != null && !RepeatRule.mayHaveActed(call.operation().facts(call.policy()))) {
            effect.ruleOut();
        }
    }

    /** Ends an attempt that failed, and returns what is known of it. */
    Set<Fact> fail(CallInfo call, AttemptFailure failure, boolean timedOut, long now) {
        release(failure.verdict().health(), now);
        Set<Fact> facts = timedOut
                ? call.operation().factsWhileRunning(call.policy())
                : call.operation().facts(call.policy());
        note(facts, Fact.UNSENT, failure.verdict().classification().unsent());
        note(facts, Fact.INNER_EFFECT, hasEffects());
        note(
                facts,
                Fact.INNER_GAVE_UP,
                failure.inner() != null && failure.inner().exhausted());
        note(facts, Fact.EMITTED, emitted());
        note(facts, Fact.CALLER_TRANSACTION_LOST, losesCallersTransaction(call, failure.error()));
        note(
                facts,
                Fact.OVERRAN,
                call.caller().transactionBound()
                        && now - startedAt() > call.policy().timeout());
        if (effect != null && !RepeatRule.mayHaveActed(facts)) {
            effect.ruleOut();
        }
        return facts;
    }

    @Override
    void abandon(Work work, CallInfo call, Health health) {
        Limit.Permit outstanding = permit.abandon();
        permit = Limit.Permit.NONE;
        work.stop(() -> outstanding.release(health, call.now() - startedAt()));
    }

    /** Releases the permit, unless that was done or is left to abandoned work. */
    void release(Health health, long now) {
        Limit.Permit held = permit;
        permit = Limit.Permit.NONE;
        held.release(health, now - startedAt());
    }

    private static boolean losesCallersTransaction(CallInfo call, Throwable error) {
        Transactions.Use use = call.operation().transaction();
        if (!call.caller().inTransaction() || use == Transactions.Use.OWN) {
            return false;
        }
        Transactions transactions = call.engine().transactions();
        boolean rollbackOnly = call.caller().blocking() ? transactions.rollbackOnly() : use == Transactions.Use.JOINS;
        return rollbackOnly || transactions.isDatabaseFailure(error);
    }

    private static void note(Set<Fact> facts, Fact fact, boolean holds) {
        if (holds) {
            facts.add(fact);
        }
    }
}
