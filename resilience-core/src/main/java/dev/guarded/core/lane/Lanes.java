package dev.guarded.core.lane;

import dev.guarded.GuardState;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.event.GuardListener;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.retry.RetryBudget;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.time.TimeSource;
import io.github.resilience4j.bulkhead.Bulkhead;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.ratelimiter.RateLimiter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One guard's lanes: its own, and one for each key. */
public final class Lanes {

    private final String guard;
    private final SharedLimits sharedLimits;
    private final TimeSource time;
    private final GuardListener listener;
    private final Registries registries;
    private final CallbackErrors fault;
    private final Lane main;

    private volatile Policy policy;
    private volatile @Nullable KeyedLanes keyed;

    /** Creates the guard's own lane. */
    public Lanes(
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
        this.main = newLane(null);
        main.apply(policy);
    }

    /** Returns the lane of calls that have no key expression. */
    public Lane main() {
        return main;
    }

    /** Begins a call in a key's lane. Returns {@code null} for a new key when too many others are busy. */
    public @Nullable Lane enter(@Nullable Object key) {
        KeyedLanes lanes = keyed;
        return (lanes != null ? lanes : createKeyed()).enter(key);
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
        keyedLanes().forEach(Lane::reset);
    }

    /** Gives every local rate limit a fresh period. */
    public void renewRateLimits() {
        main.renewRate(policy);
        keyedLanes().forEach(lane -> lane.renewRate(policy));
    }

    /** Returns the lanes of the keys that are remembered. */
    public List<Lane> keyedLanes() {
        KeyedLanes lanes = keyed;
        return lanes == null ? List.of() : lanes.all();
    }

    /** Changes the policy. A key's lane follows at its next call. */
    public synchronized void apply(Policy next) {
        policy = next;
        main.apply(next);
        KeyedLanes lanes = keyed;
        if (lanes != null) {
            lanes.resize(next.maxKeys());
        }
    }

    /** Takes new instances from registries that a refresh has replaced. An open breaker stays open. */
    public synchronized void reattach() {
        main.renew(policy);
        if (registries.adopts(guard)) {
            keyedLanes().forEach(lane -> lane.renew(policy));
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
        return instance(registries.bulkheads(), Slots.configOf(wanted.bulkhead()), forKey);
    }

    @Nullable
    RateLimiter rateLimiter(Policy wanted, boolean forKey) {
        return instance(registries.rateLimiters(), Rate.configOf(wanted.rateLimit()), forKey);
    }

    private <C, T> @Nullable T instance(InstanceRegistry<C, T> registry, @Nullable C config, boolean forKey) {
        return forKey ? registry.forKey(guard, config) : registry.forGuard(guard, config);
    }

    private synchronized KeyedLanes createKeyed() {
        KeyedLanes lanes = keyed;
        if (lanes == null) {
            lanes = new KeyedLanes(policy.maxKeys(), time, this::newLane);
            keyed = lanes;
        }
        return lanes;
    }

    SharedLimits.@Nullable Limit sharedLimit(Policy wanted, @Nullable Object key) {
        Policy.RateLimit limit = wanted.rateLimit();
        return limit != null && limit.shared() ? sharedLimits.open(guard, key, limit) : null;
    }

    private Lane newLane(@Nullable Object key) {
        boolean forKey = key != null;
        Breaker breaker =
                new Breaker(time, (from, to) -> listener.on(new GuardEvent.BreakerChanged(from, to, forKey)), fault);
        return new Lane(this, key, breaker, new RetryBudget(time));
    }
}
