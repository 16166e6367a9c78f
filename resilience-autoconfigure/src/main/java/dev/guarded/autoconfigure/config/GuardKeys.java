package dev.guarded.autoconfigure.config;

import static dev.guarded.autoconfigure.config.Formats.FLAG;
import static dev.guarded.autoconfigure.config.Formats.choice;
import static dev.guarded.autoconfigure.config.Formats.count;
import static dev.guarded.autoconfigure.config.Formats.number;
import static dev.guarded.autoconfigure.config.Formats.percent;
import static dev.guarded.autoconfigure.config.Formats.time;

import dev.guarded.Category;
import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import dev.guarded.autoconfigure.diagnostics.Spelling;
import dev.guarded.core.policy.Policy;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.springframework.util.StringUtils;

/** The keys under {@code guarded.defaults} and {@code guarded.guards.<name>}. */
public final class GuardKeys {

    /** The table. */
    public static final Keys ALL = new Keys();

    private static final int ANY = Integer.MAX_VALUE;
    private static final Format<Duration> WAIT = time(Duration.ZERO);
    private static final Format<Duration> SPAN = time(Duration.ofMillis(1));

    static final Setting<Boolean> ENABLED = ALL.add(
            "enabled", FLAG, "true", "Whether the guard acts. If not, its methods are plain calls, with no fallback.");

    static final Setting<Integer> MAX_ATTEMPTS =
            ALL.add("retry.max-attempts", count(1, ANY), "3", "Attempts per call, the first one included.");
    static final Setting<Boolean> IDEMPOTENT = ALL.add(
            "retry.idempotent", FLAG, "true", "Whether the work may run twice. False here or in the annotation wins.");
    static final Setting<Policy.Backoff> BACKOFF = ALL.add(
            "retry.backoff",
            choice(Policy.Backoff.class),
            "exponential",
            "How the delay grows: exponential, linear or fixed.");
    static final Setting<Duration> INITIAL_DELAY =
            ALL.add("retry.initial-delay", WAIT, "100ms", "Delay before the first retry.");
    static final Setting<Double> MULTIPLIER =
            ALL.add("retry.multiplier", number(1, 100), "2", "Factor by which an exponential delay grows.");
    static final Setting<Duration> MAX_DELAY = ALL.add(
            "retry.max-delay", WAIT.orNone(), "10s", "Longest delay. A longer Retry-After ends the call at once.");
    static final Setting<Policy.Jitter> JITTER = ALL.add(
            "retry.jitter",
            choice(Policy.Jitter.class),
            "full",
            "How the delay is spread: full, equal, decorrelated or none.");
    static final Setting<Boolean> BUDGET_ENABLED =
            ALL.add("retry.budget.enabled", FLAG, "true", "Whether retries draw on a budget.");
    static final Setting<Integer> BUDGET_CAPACITY = ALL.add(
            "retry.budget.capacity", count(1, ANY), "100", "Tokens in a full budget. A retry that fails spends one.");
    static final Setting<Double> BUDGET_PERCENT =
            ALL.add("retry.budget.percent", percent(0), "20", "Percentage of a token that a successful call earns.");

    static final Setting<Boolean> BREAKER_ENABLED =
            ALL.add("circuit-breaker.enabled", FLAG, "true", "Whether the guard has a circuit breaker.");
    static final Setting<Double> FAILURE_RATE =
            ALL.add("circuit-breaker.failure-rate", percent(1), "50", "Percentage of failed calls at which it opens.");
    static final Setting<Integer> WINDOW =
            ALL.add("circuit-breaker.window", count(1, 100_000), "50", "How many of the latest calls it judges by.");
    static final Setting<Duration> WINDOW_TIME = ALL.add(
            "circuit-breaker.window-time",
            time(Duration.ofSeconds(1), Duration.ofDays(1)).orNone(),
            "",
            "Judge by the calls of this many whole seconds instead.");
    static final Setting<Integer> MINIMUM_CALLS = ALL.add(
            "circuit-breaker.minimum-calls", count(1, ANY), "10", "Calls it must have seen before it can open.");
    static final Setting<Duration> OPEN_FOR = ALL.add(
            "circuit-breaker.open-for", SPAN, "10s", "How long it stays open, and how long a probe keeps its place.");
    static final Setting<Integer> PROBES =
            ALL.add("circuit-breaker.probes", count(1, 100_000), "3", "Calls it lets through when half-open.");
    static final Setting<Duration> SLOW_CALL = ALL.add(
            "circuit-breaker.slow-call",
            SPAN.orNone(),
            "",
            "A call with an attempt slower than this counts as a failure.");

    static final Setting<Duration> TIMEOUT = ALL.add("timeout", SPAN.orNone(), "", "Time limit of one attempt.");
    static final Setting<Duration> DEADLINE =
            ALL.add("deadline", SPAN.orNone(), "", "Time limit of the whole call, waits included.");

    static final Setting<Integer> MAX_CONCURRENT =
            ALL.add("bulkhead.max-concurrent", count(1, ANY).orNone(), "", "Attempts that may run at once.");
    static final Setting<Duration> BULKHEAD_WAIT =
            ALL.add("bulkhead.max-wait", WAIT.orNone(), "0s", "How long an attempt waits for a place.");

    static final Setting<Integer> RATE_LIMIT =
            ALL.add("rate-limit.limit", count(1, ANY).orNone(), "", "Attempts that may start in one period.");
    static final Setting<Duration> RATE_PERIOD = ALL.add("rate-limit.period", SPAN, "1s", "Length of a period.");
    static final Setting<Duration> RATE_WAIT =
            ALL.add("rate-limit.max-wait", WAIT.orNone(), "0s", "How long an attempt waits for a later period.");

    static final Setting<Boolean> RATE_SHARED = ALL.add(
            "rate-limit.shared", FLAG, "false", "Whether all replicas share the limit. Needs guarded.fleet.enabled.");

    static final Setting<Duration> STALE_AGE = ALL.add(
            "stale.max-age",
            SPAN.orNone(),
            "",
            "Serve the last good value, up to this old, before trying the fallback.");
    static final Setting<Integer> STALE_ENTRIES =
            ALL.add("stale.max-entries", count(1, ANY), "10000", "Good values to keep.");

    static final Setting<Integer> MAX_KEYS = ALL.add("max-keys", count(1, ANY), "10000", "Keys whose state is kept.");

    static final Map<Category, Setting<Object>> ERRORS = errorLists();

    static final Setting<Double> CHAOS_RATE = ALL.add(
            "chaos.failure-rate",
            percent(0),
            "0",
            "Percentage of attempts to fail as UNAVAILABLE. Needs guarded.chaos.enabled.");
    static final Setting<Duration> CHAOS_LATENCY =
            ALL.add("chaos.latency", WAIT.orNone(), "0s", "Delay to add to each attempt. Needs guarded.chaos.enabled.");

    private GuardKeys() {}

    /** Returns the setting with a key in any spelling, or throws with the nearest. */
    public static Setting<?> named(String key) {
        Setting<?> setting = ALL.find(key);
        if (setting == null) {
            throw new InvalidConfigurationException(
                    Formats.quoted(key),
                    "A guard has no such key.",
                    "Give a key below the guard's name."
                            + Spelling.suggest(StringUtils.truncate(key, 200), ALL.names()));
        }
        return setting;
    }

    private static Map<Category, Setting<Object>> errorLists() {
        Map<Category, Setting<Object>> lists = new EnumMap<>(Category.class);
        for (Category category : Category.values()) {
            lists.put(
                    category,
                    ALL.add(
                            "errors." + category.name().toLowerCase(Locale.ROOT),
                            Formats.ERRORS,
                            "",
                            "Exception classes and HTTP statuses that count as " + category + "."));
        }
        return Collections.unmodifiableMap(lists);
    }
}
