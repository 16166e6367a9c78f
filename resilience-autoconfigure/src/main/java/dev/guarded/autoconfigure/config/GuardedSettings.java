package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import dev.guarded.core.policy.Names;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.registry.Registries;
import dev.guarded.core.report.ReportingPolicy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** The application's checked properties. It is immutable: a change gives a new one, or throws and changes nothing. */
public final class GuardedSettings {

    private static final Logger LOG = LoggerFactory.getLogger(GuardedSettings.class);
    private static final Map<Setting<?>, Value> BUILT_IN = Layers.builtIn(GuardKeys.ALL);

    private final RawProperties raw;
    private final Layers global;
    private final Policy defaultPolicy;
    private final Map<String, Map<Setting<?>, Value>> overrides;

    private GuardedSettings(RawProperties raw, Layers global, Map<String, Map<Setting<?>, Value>> overrides) {
        this.raw = raw;
        this.global = global;
        this.overrides = overrides;
        InvalidConfigurationException.throwIfAny(scopes().stream()
                .flatMap(name -> Contradictions.in(layersOf(name), global).stream())
                .toList());
        this.defaultPolicy = PolicyBuilder.guard(layersOf(""), global);
    }

    /** Reads the environment. When the library is switched off, nothing else is read, so that the switch always works. */
    public static GuardedSettings read(Environment environment) {
        RawProperties raw = isEnabled(environment)
                ? PropertyReader.read(environment)
                : new RawProperties(switchedOff(GlobalKeys.ENABLED), switchedOff(GuardKeys.BREAKER_ENABLED), Map.of());
        GuardedSettings settings =
                new GuardedSettings(raw, new Layers(List.of(Layers.builtIn(GlobalKeys.ALL), raw.global())), Map.of());
        settings.warnOfIdleSettings();
        return settings;
    }

    private static Map<Setting<?>, Value> switchedOff(Setting<Boolean> flag) {
        return Map.of(flag, Value.parse(flag, "false", "guarded.enabled", "the environment"));
    }

    /** Returns whether {@code guarded.enabled} is anything but false. */
    public static boolean isEnabled(Environment environment) {
        return isSwitchedOn(environment, GlobalKeys.ENABLED);
    }

    /** Reads one switch before there are beans. A value that is no flag counts as the default, and is refused later. */
    public static boolean isSwitchedOn(Environment environment, Setting<Boolean> flag) {
        String text = Binder.get(environment)
                .bind("guarded." + flag.key(), String.class)
                .orElse("");
        try {
            return flag.format().parser().apply(text.strip());
        } catch (Format.BadValue notAFlag) {
            return flag.format().parser().apply(flag.builtIn());
        }
    }

    /** Returns the settings that belong to no guard. */
    public Layers global() {
        return global;
    }

    /** Returns the {@code guarded.reporting} settings. */
    public ReportingPolicy reporting() {
        return PolicyBuilder.reporting(global);
    }

    /** Returns a guard's settings: built-in, then defaults, its own and live changes. */
    public Layers layersOf(String guard) {
        String uniform = Names.uniform(guard);
        RawProperties.Block own = raw.guards().get(uniform);
        return new Layers(List.of(
                BUILT_IN,
                raw.defaults(),
                own == null ? Map.of() : own.values(),
                overrides.getOrDefault(uniform, Map.of())));
    }

    /** Returns a guard's policy, or throws if it conflicts with a Resilience4j instance of the same name. */
    public Policy policyOf(String guard, Registries registries) {
        String uniform = Names.uniform(guard);
        Layers layers = layersOf(guard);
        if (global.get(GlobalKeys.ENABLED)) {
            InvalidConfigurationException.throwIfAny(Adoption.conflicts(guard, layers, registries));
        }
        return raw.guards().containsKey(uniform) || overrides.containsKey(uniform)
                ? PolicyBuilder.guard(layers, global)
                : defaultPolicy;
    }

    /** Returns these settings with one guard's live changes replaced by the given keys and texts. */
    GuardedSettings withOverrides(String guard, Map<String, String> texts) {
        Map<Setting<?>, Value> layer = new HashMap<>();
        texts.forEach((key, text) -> {
            Setting<?> setting = GuardKeys.named(key);
            layer.put(
                    setting,
                    Value.parse(setting, text, "guarded.guards." + guard + "." + setting.key(), "live change"));
        });
        Map<String, Map<Setting<?>, Value>> next = new HashMap<>(overrides);
        next.compute(Names.uniform(guard), (name, last) -> layer.isEmpty() ? null : layer);
        return checkedForChaos(new GuardedSettings(raw, global, next));
    }

    /** Returns one guard's live changes as keys and texts. */
    Map<String, String> overridesOf(String guard) {
        Map<String, String> texts = new TreeMap<>();
        overrides
                .getOrDefault(Names.uniform(guard), Map.of())
                .forEach((setting, value) -> texts.put(setting.key(), value.text()));
        return texts;
    }

    /** Returns the guards' settings as the environment has them now. Of the others, only the off switch follows. */
    GuardedSettings reread(Environment environment) {
        RawProperties now = PropertyReader.read(environment);
        Map<Setting<?>, Value> kept = new HashMap<>(global.each().get(1));
        kept.compute(GlobalKeys.ENABLED, (enabled, last) -> now.global().get(enabled));
        for (Setting<?> setting : GlobalKeys.ALL.all()) {
            if (!Value.sameText(kept.get(setting), now.global().get(setting))) {
                LOG.warn("guarded.{} has changed, and takes effect at the next start.", setting.key());
            }
        }
        return checkedForChaos(
                new GuardedSettings(now, new Layers(List.of(global.each().get(0), kept)), overrides));
    }

    private GuardedSettings checkedForChaos(GuardedSettings next) {
        for (String guard : next.scopes()) {
            Policy.Chaos chaos = PolicyBuilder.chaos(next.layersOf(guard));
            if (!global.get(GlobalKeys.CHAOS) && chaos != null && !chaos.equals(PolicyBuilder.chaos(layersOf(guard)))) {
                throw new InvalidConfigurationException(
                        "chaos of " + (guard.isEmpty() ? "guarded.defaults" : "guard '" + guard + "'"),
                        "Chaos is switched off in this service.",
                        "Start it with guarded.chaos.enabled=true.");
            }
        }
        return next;
    }

    /** Returns the uniform names of the guards with settings of their own, and an empty name for the defaults. */
    private Set<String> scopes() {
        Set<String> names = new TreeSet<>(Set.of(""));
        names.addAll(raw.guards().keySet());
        names.addAll(overrides.keySet());
        return names;
    }

    /** Returns every exception class that the properties name. */
    public List<Class<?>> namedClasses() {
        Stream<Object> listed = scopes().stream()
                .map(this::layersOf)
                .flatMap(layers -> GuardKeys.ERRORS.values().stream().flatMap(list -> layers.list(list).stream()));
        return Stream.concat(listed, global.list(GlobalKeys.IGNORE).stream())
                .filter(item -> item instanceof Class<?>)
                .<Class<?>>map(item -> (Class<?>) item)
                .distinct()
                .toList();
    }

    /** Returns the names under {@code guarded.guards}, each with where it was first written. */
    public Map<String, String> configuredGuards() {
        return raw.guards().values().stream()
                .collect(Collectors.toMap(
                        RawProperties.Block::name,
                        RawProperties.Block::origin,
                        (first, second) -> first,
                        TreeMap::new));
    }

    private void warnOfIdleSettings() {
        for (String guard : scopes()) {
            Layers layers = layersOf(guard);
            int own = guard.isEmpty() ? 1 : 2;
            if (!global.get(GlobalKeys.CHAOS) && PolicyBuilder.chaos(layers) != null) {
                warn(layers, own, GuardKeys.CHAOS_RATE, "guarded.chaos.enabled is not true");
                warn(layers, own, GuardKeys.CHAOS_LATENCY, "guarded.chaos.enabled is not true");
            }
            if (layers.get(GuardKeys.BACKOFF) != Policy.Backoff.EXPONENTIAL) {
                warn(layers, own, GuardKeys.MULTIPLIER, "the backoff is not exponential");
            }
            if (layers.get(GuardKeys.JITTER) == Policy.Jitter.DECORRELATED) {
                warn(layers, own, GuardKeys.BACKOFF, "decorrelated jitter sets its own growth");
            }
        }
    }

    private static void warn(Layers layers, int own, Setting<?> setting, String because) {
        Value value = layers.valueOf(setting);
        if (value != null && layers.rankOf(setting) == own && !value.text().equalsIgnoreCase(setting.builtIn())) {
            LOG.warn("{} has no effect, because {}.", value.subject(), because);
        }
    }
}
