package dev.guarded.core.partition;

import dev.guarded.GuardState;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.event.GuardListener;
import dev.guarded.core.limit.SharedLimits;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.registry.InstanceRegistry;
import dev.guarded.core.registry.Registries;
import dev.guarded.core.retry.RetryBudget;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.time.TimeSource;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.ratelimiter.RateLimiter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One guard's lanes: its own, and one for each key. */
public final class Partitions {

    private final String guard;
    private final SharedLimits sharedLimits;
    private final TimeSource time;
    private final GuardListener listener;
    private final Registries registries;
    private final CallbackErrors fault;
    private final Partition main;

    private volatile Policy policy;
    private volatile @Nullable KeyedPartitions keyed;

    /** Creates the guard's own lane. */
    public Partitions(
            String guard,
            Policy policy,
            Registries registries,
            SharedLimits sharedLimits,
            TimeSource time,
            GuardListener listener) {
        this.guard = guard;
        this.sharedLimits = sharedLimits;
        this.time = time;
        this.listener = listener;
        this.policy = policy;
        this.registries = registries;
        registries.admit(guard);
        this.fault = new CallbackErrors("The circuit breaker of guard '" + guard + "'", "The call went on uncounted.");
        this.main = newPartition(null);
        main.apply(policy);
    }

    /** Returns the lane of calls that have no key expression. */
    public Partition main() {
        return main;
    }

    /** Begins a call in a key's lane. Returns {@code null} for a new key when too many others are busy. */
    public @Nullable Partition enter(@Nullable Object key) {
        KeyedPartitions partitions = keyed;
        return (partitions != null ? partitions : createKeyed()).enter(key);
    }

    /** Returns whether an operator has opened the breaker, which holds for every key. */
    public boolean forcedOpen() {
        return main.breaker().state() == GuardState.FORCED_OPEN;
    }

    /** Rejects all calls until {@link #reset}. */
    public void forceOpen() {
        main.breaker().forceOpen();
    }

    /** Closes every breaker and fills every budget. */
    public void reset() {
        main.reset();
        keyedPartitions().forEach(Partition::reset);
    }

    /** Gives every local rate limit a fresh period. */
    public void renewRateLimits() {
        main.renewRate(policy);
        keyedPartitions().forEach(partition -> partition.renewRate(policy));
    }

    /** Returns the lanes of the keys that are remembered. */
    public List<Partition> keyedPartitions() {
        KeyedPartitions partitions = keyed;
        return partitions == null ? List.of() : partitions.all();
    }

    /** Changes the policy. A key's lane follows at its next call. */
    public synchronized void apply(Policy next) {
        policy = next;
        main.apply(next);
        KeyedPartitions partitions = keyed;
        if (partitions != null) {
            partitions.resize(next.maxKeys());
        }
    }

    /** Takes new instances from registries that a refresh has replaced. An open breaker stays open. */
    public synchronized void reattach() {
        main.renew(policy);
        if (registries.adopts(guard)) {
            keyedPartitions().forEach(partition -> partition.renew(policy));
        }
    }

    Policy policy() {
        return policy;
    }

    @Nullable
    CircuitBreaker breaker(Policy wanted, boolean forKey) {
        return instance(registries.breakers(), Breaker.configOf(wanted.circuitBreaker(), registries.factory()), forKey);
    }

    @Nullable
    Bulkhead bulkhead(Policy wanted, boolean forKey) {
        return instance(registries.bulkheads(), QueueingBulkhead.configOf(wanted.bulkhead()), forKey);
    }

    @Nullable
    RateLimiter rateLimiter(Policy wanted, boolean forKey) {
        return instance(registries.rateLimiters(), RateLimit.configOf(wanted.rateLimit()), forKey);
    }

    private <C, T> @Nullable T instance(InstanceRegistry<C, T> registry, @Nullable C config, boolean forKey) {
        return forKey ? registry.forKey(guard, config) : registry.forGuard(guard, config);
    }

    private synchronized KeyedPartitions createKeyed() {
        KeyedPartitions partitions = keyed;
        if (partitions == null) {
            partitions = new KeyedPartitions(policy.maxKeys(), time, this::newPartition);
            keyed = partitions;
        }
        return partitions;
    }

    SharedLimits.@Nullable Limit sharedLimit(Policy wanted, @Nullable Object key) {
        Policy.RateLimit limit = wanted.rateLimit();
        return limit != null && limit.shared() ? sharedLimits.open(guard, key, limit) : null;
    }

    private Partition newPartition(@Nullable Object key) {
        boolean forKey = key != null;
        Breaker breaker =
                new Breaker(time, (from, to) -> listener.on(new GuardEvent.BreakerChanged(from, to, forKey)), fault);
        return new Partition(this, key, breaker, new RetryBudget(time));
    }
}
