package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNull;

import dev.guarded.autoconfigure.diagnostics.ConfigurationProblem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds settings of one guard that cannot all be meant. A value that is merely inherited gives way in silence: a guard
 * may shorten its deadline without restating the default timeout.
 */
final class Contradictions {

    private static final int DEFAULTS = 1;

    private final Layers layers;
    private final List<ConfigurationProblem> found = new ArrayList<>();

    private Contradictions(Layers layers) {
        this.layers = layers;
    }

    static List<ConfigurationProblem> in(Layers layers, Layers global) {
        Contradictions check = new Contradictions(layers);
        check.notAbove(GuardKeys.INITIAL_DELAY, GuardKeys.MAX_DELAY, "so the delay could never be reached");
        check.notAbove(GuardKeys.TIMEOUT, GuardKeys.DEADLINE, "so it could never take effect");
        check.notAbove(GuardKeys.SLOW_CALL, GuardKeys.TIMEOUT, "so no attempt could ever count as slow");
        if (!PolicyBuilder.hasTimeWindow(layers)) {
            check.notAbove(GuardKeys.MINIMUM_CALLS, GuardKeys.WINDOW, "so the breaker could never see enough calls");
        }
        check.oneWindow();
        check.needs(GuardKeys.BULKHEAD_WAIT, GuardKeys.MAX_CONCURRENT);
        check.needs(GuardKeys.RATE_PERIOD, GuardKeys.RATE_LIMIT);
        check.needs(GuardKeys.RATE_WAIT, GuardKeys.RATE_LIMIT);
        check.needs(GuardKeys.STALE_ENTRIES, GuardKeys.STALE_AGE);
        check.needs(GuardKeys.RATE_SHARED, GuardKeys.RATE_LIMIT);
        if (layers.get(GuardKeys.RATE_SHARED) && !global.get(GlobalKeys.FLEET)) {
            check.add(
                    GuardKeys.RATE_SHARED,
                    "A limit can only be shared through the fleet, which is off.",
                    "Set guarded.fleet.enabled=true, and add spring-boot-starter-data-redis and com.bucket4j:bucket4j_jdk17-lettuce.");
        }
        layers.each().forEach(check::oneCategoryEach);
        return check.found;
    }

    private <T extends Comparable<T>> void notAbove(Setting<T> lower, Setting<T> upper, String consequence) {
        T low = layers.find(lower);
        T high = layers.find(upper);
        if (low != null && high != null && low.compareTo(high) > 0 && layers.rankOf(lower) >= layers.rankOf(upper)) {
            add(
                    lower,
                    "%s is above %s, %s.".formatted(value(lower).text(), describe(upper), consequence),
                    "Lower " + lower.key() + " or raise " + upper.key() + ".");
        }
    }

    private void oneWindow() {
        Duration time = layers.find(GuardKeys.WINDOW_TIME);
        if (time != null && layers.rankOf(GuardKeys.WINDOW_TIME) == layers.rankOf(GuardKeys.WINDOW)) {
            add(
                    GuardKeys.WINDOW_TIME,
                    "It is set beside " + describe(GuardKeys.WINDOW) + ", and a breaker has one window.",
                    "Keep window or window-time.");
        }
        if (time != null && time.toNanosPart() != 0) {
            add(
                    GuardKeys.WINDOW_TIME,
                    "A window is counted in whole seconds.",
                    "Use " + time.toSeconds() + "s or " + (time.toSeconds() + 1) + "s.");
        }
    }

    /** The defaults may prepare a detail for the guards that switch the feature on. */
    private <T> void needs(Setting<T> detail, Setting<?> feature) {
        T value = layers.find(detail);
        boolean changed =
                value != null && !value.equals(detail.format().parser().apply(detail.builtIn()));
        if (changed && layers.rankOf(detail) > DEFAULTS && layers.rankOf(feature) < 0) {
            add(
                    detail,
                    "It has no effect without " + feature.key() + ".",
                    "Set " + feature.key() + " too, or remove this key.");
        }
    }

    private void oneCategoryEach(Map<Setting<?>, Value> layer) {
        Map<Object, Setting<?>> listedIn = new HashMap<>();
        for (Setting<?> list : GuardKeys.ERRORS.values()) {
            Value value = layer.get(list);
            for (Object item : value == null ? List.of() : value.items()) {
                Setting<?> other = listedIn.putIfAbsent(item, list);
                if (value != null && other != null && !other.equals(list)) {
                    found.add(new ConfigurationProblem(
                            value.subject(),
                            (item instanceof Class<?> type ? type.getName() : item) + " is also listed in "
                                    + other.key() + ".",
                            "Keep it in one of the two lists."));
                }
            }
        }
    }

    private String describe(Setting<?> setting) {
        return setting.key() + " (" + value(setting).text() + "; "
                + value(setting).origin() + ")";
    }

    private void add(Setting<?> setting, String problem, String fix) {
        found.add(new ConfigurationProblem(value(setting).subject(), problem, fix));
    }

    private Value value(Setting<?> setting) {
        return requireNonNull(layers.valueOf(setting));
    }
}
