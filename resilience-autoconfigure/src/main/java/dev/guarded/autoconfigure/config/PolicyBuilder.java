package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.Category;
import dev.guarded.core.policy.ErrorLists;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.redact.Redactor;
import dev.guarded.core.report.ReportingPolicy;
import dev.guarded.core.time.Nanos;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Turns checked settings into the engine's values. */
final class PolicyBuilder {

    private final Layers layers;

    private PolicyBuilder(Layers layers) {
        this.layers = layers;
    }

    static Policy guard(Layers layers, Layers global) {
        PolicyBuilder of = new PolicyBuilder(layers);
        return new Policy(
                global.get(GlobalKeys.ENABLED) && layers.get(GuardKeys.ENABLED),
                of.retry(),
                of.breaker(),
                of.limit(GuardKeys.TIMEOUT),
                of.limit(GuardKeys.DEADLINE),
                of.bulkhead(),
                of.rateLimit(),
                of.stale(),
                layers.get(GuardKeys.MAX_KEYS),
                of.errors(),
                global.get(GlobalKeys.CHAOS) ? chaos(layers) : null);
    }

    static ReportingPolicy reporting(Layers global) {
        PolicyBuilder of = new PolicyBuilder(global);
        List<Class<?>> ignored = global.list(GlobalKeys.IGNORE).stream()
                .<Class<?>>map(type -> (Class<?>) type)
                .toList();
        return new ReportingPolicy(
                global.get(GlobalKeys.BURST),
                of.limit(GlobalKeys.WINDOW),
                global.get(GlobalKeys.QUEUE_SIZE),
                of.limit(GlobalKeys.SHUTDOWN_TIMEOUT),
                requireNonNullElse(global.find(GlobalKeys.ALERT_THRESHOLD), Integer.MAX_VALUE),
                ignored,
                new Redactor(global.list(GlobalKeys.REDACT_KEYS), global.list(GlobalKeys.REDACT_PATTERNS)));
    }

    /** Of {@code window} and {@code window-time}, the one that is set nearer to the guard wins. */
    static boolean hasTimeWindow(Layers layers) {
        return layers.find(GuardKeys.WINDOW_TIME) != null
                && layers.rankOf(GuardKeys.WINDOW_TIME) >= layers.rankOf(GuardKeys.WINDOW);
    }

    static Policy.@Nullable Chaos chaos(Layers layers) {
        Policy.Chaos chaos = new Policy.Chaos(
                layers.get(GuardKeys.CHAOS_RATE), new PolicyBuilder(layers).delay(GuardKeys.CHAOS_LATENCY));
        return chaos.failureRate() > 0 || chaos.latency() > 0 ? chaos : null;
    }

    private Policy.Retry retry() {
        Policy.Budget budget = new Policy.Budget(
                layers.get(GuardKeys.BUDGET_ENABLED),
                layers.get(GuardKeys.BUDGET_CAPACITY),
                layers.get(GuardKeys.BUDGET_PERCENT));
        return new Policy.Retry(
                layers.get(GuardKeys.MAX_ATTEMPTS),
                layers.get(GuardKeys.IDEMPOTENT),
                layers.get(GuardKeys.BACKOFF),
                delay(GuardKeys.INITIAL_DELAY),
                layers.get(GuardKeys.MULTIPLIER),
                limit(GuardKeys.MAX_DELAY),
                layers.get(GuardKeys.JITTER),
                budget);
    }

    private Policy.CircuitBreaker breaker() {
        return new Policy.CircuitBreaker(
                layers.get(GuardKeys.BREAKER_ENABLED),
                layers.get(GuardKeys.FAILURE_RATE),
                layers.get(GuardKeys.WINDOW),
                hasTimeWindow(layers) ? limit(GuardKeys.WINDOW_TIME) : Nanos.NEVER,
                layers.get(GuardKeys.MINIMUM_CALLS),
                limit(GuardKeys.OPEN_FOR),
                layers.get(GuardKeys.PROBES),
                limit(GuardKeys.SLOW_CALL));
    }

    private Policy.@Nullable Bulkhead bulkhead() {
        Integer max = layers.find(GuardKeys.MAX_CONCURRENT);
        return max == null ? null : new Policy.Bulkhead(max, delay(GuardKeys.BULKHEAD_WAIT));
    }

    private Policy.@Nullable RateLimit rateLimit() {
        Integer limit = layers.find(GuardKeys.RATE_LIMIT);
        return limit == null
                ? null
                : new Policy.RateLimit(
                        limit,
                        limit(GuardKeys.RATE_PERIOD),
                        delay(GuardKeys.RATE_WAIT),
                        layers.get(GuardKeys.RATE_SHARED));
    }

    private Policy.@Nullable Stale stale() {
        return layers.find(GuardKeys.STALE_AGE) == null
                ? null
                : new Policy.Stale(limit(GuardKeys.STALE_AGE), layers.get(GuardKeys.STALE_ENTRIES));
    }

    /** Layer by layer, so that a guard can move an inherited entry to another category. */
    private ErrorLists errors() {
        Map<Class<?>, Category> types = new HashMap<>();
        Map<Integer, Category> statuses = new HashMap<>();
        for (Map<Setting<?>, Value> layer : layers.each()) {
            GuardKeys.ERRORS.forEach((category, list) -> {
                Value value = layer.get(list);
                for (Object item : value == null ? List.of() : value.items()) {
                    if (item instanceof Class<?> type) {
                        types.put(type, category);
                    } else {
                        statuses.put((Integer) item, category);
                    }
                }
            });
        }
        return new ErrorLists(Map.copyOf(types), Map.copyOf(statuses));
    }

    private long limit(Setting<Duration> setting) {
        return Nanos.of(layers.find(setting));
    }

    private long delay(Setting<Duration> setting) {
        return Nanos.of(requireNonNullElse(layers.find(setting), Duration.ZERO));
    }
}
