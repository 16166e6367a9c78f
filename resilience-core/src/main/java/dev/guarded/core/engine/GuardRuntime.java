package dev.guarded.core.engine;

import dev.guarded.GuardState;
import dev.guarded.core.event.GuardListener;
import dev.guarded.core.event.GuardObserver;
import dev.guarded.core.event.Listeners;
import dev.guarded.core.partition.Partition;
import dev.guarded.core.partition.Partitions;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.CallbackErrors;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One named guard: its policy of the moment, its state, and the ways to start a call in it. */
public final class GuardRuntime {

    private final String name;
    private final Engine engine;
    private final GuardListener listeners;
    private final Partitions partitions;
    private final CallbackErrors keyFault;
    private final CallbackErrors cancelling;

    private volatile Policy policy;
    private volatile @Nullable StaleValues stale;

    GuardRuntime(String name, Policy policy, Engine engine, List<GuardObserver> observers) {
        this.name = name;
        this.policy = policy;
        this.engine = engine;
        this.listeners = new Listeners(name, observers);
        this.partitions =
                new Partitions(name, policy, engine.registries(), engine.sharedLimits(), engine.time(), listeners);
        this.stale = StaleValues.under(policy.stale(), null, engine.time());
        this.keyFault =
                new CallbackErrors("A key of guard '" + name + "'", "The call shared the state of the null key.");
        this.cancelling =
                new CallbackErrors("Cancelling work in guard '" + name + "'", "The work may still be running.");
    }

    /** Makes a blocking call. */
    public @Nullable Object call(Invocation invocation) throws Throwable {
        Scope parent = Scope.enclosing(engine.currentScope().current());
        Caller caller = Caller.blocking(parent, engine.transactions().active());
        return BlockingDriver.drive(new Call(this, policy, invocation, caller));
    }

    /** Starts a call whose attempts and fallback return a {@link CompletionStage}. */
    public CompletableFuture<@Nullable Object> callAsync(Invocation invocation) {
        FutureType future = new FutureType();
        return future.start(prepare(invocation, future, null, false));
    }

    /**
     * Prepares a call of any asynchronous type, in this thread's context.
     *
     * @param carried the scope that the type has carried from a guard further out
     * @param inTransaction whether the type carries a caller's transaction
     */
    public AsyncDriver prepare(Invocation invocation, AsyncType type, @Nullable Scope carried, boolean inTransaction) {
        Scope parent = Scope.enclosing(
                carried != null ? carried : engine.currentScope().current());
        Caller caller = new Caller(
                parent,
                engine.propagator().capture(),
                false,
                inTransaction || engine.transactions().active());
        return new AsyncDriver(new Call(this, policy, invocation, caller), type);
    }

    /**
     * Notes a call that goes unguarded because the guard is switched off. If it is not idempotent, guards further out must
     * still not repeat it.
     */
    public void passThrough(Operation operation, @Nullable Scope carried) {
        Scope parent = carried != null ? carried : engine.currentScope().current();
        if (parent != null && !(operation.idempotent() && policy.retry().idempotent())) {
            parent.countEffect(1);
        }
    }

    /** Changes the policy for new calls. An open breaker stays open, and permits that are held stay counted. */
    public synchronized void apply(Policy next) {

        partitions.apply(next);
        stale = StaleValues.under(next.stale(), stale, engine.time());
        policy = next;
    }

    /** Forgets all that calls have left behind: breakers, budgets, rate limits and stale values. */
    public synchronized void forget() {
        partitions.reset();
        partitions.renewRateLimits();
        stale = StaleValues.under(policy.stale(), null, engine.time());
    }

    /** Returns the name. */
    public String name() {
        return name;
    }

    /** Returns the policy for new calls. */
    public Policy policy() {
        return policy;
    }

    /** Returns the shared state. */
    public Partitions partitions() {
        return partitions;
    }

    /** Returns the state of the guard's own breaker. */
    public GuardState state() {
        return partitions.main().breaker().state();
    }

    Engine engine() {
        return engine;
    }

    CallbackErrors cancelling() {
        return cancelling;
    }

    GuardListener listeners() {
        return listeners;
    }

    @Nullable
    Partition enterPartition(@Nullable Object key) {
        try {
            return partitions.enter(key);
        } catch (RuntimeException brokenHashCode) {
            keyFault.contain(brokenHashCode);
            return partitions.enter(null);
        }
    }

    void keepGoodValue(Object identity, @Nullable Object value) {
        StaleValues values = stale;
        if (values != null) {
            values.keep(identity, value);
        }
    }

    @Nullable
    Step lastGoodValue(Object identity) {
        StaleValues values = stale;
        return values == null ? null : values.find(identity);
    }
}
