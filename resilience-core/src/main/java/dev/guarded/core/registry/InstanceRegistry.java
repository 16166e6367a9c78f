package dev.guarded.core.registry;

import dev.guarded.core.policy.Names;
import io.github.resilience4j.core.Registry;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of Resilience4j's registries, as guards use it. A guard adopts the instance that the application has there under
 * its name. Otherwise it gets its own, which is listed there so that Resilience4j's endpoints and meters show it.
 *
 * @param <C> the configuration
 * @param <T> the instance: a circuit breaker, bulkhead or rate limiter
 */
public final class InstanceRegistry<C, T> {

    private static final Logger LOG = LoggerFactory.getLogger(InstanceRegistry.class);

    private final Registry<T, C> registry;
    private final InstanceType<C, T> type;

    /** By guard, what the registry holds for it. */
    private final Map<String, T> listed = new ConcurrentHashMap<>();

    /** By guard, an instance that the application made after start-up and before the guard. */
    private final Map<String, T> adoptedLate = new ConcurrentHashMap<>();

    /** By uniform name, the application's instances at start-up or at the latest refresh. */
    private volatile Map<String, T> configured = Map.of();

    InstanceRegistry(Registry<T, C> registry, InstanceType<C, T> type) {
        this.registry = registry;
        this.type = type;
    }

    /** Returns the instance that the application configured under a guard's name. */
    public Optional<T> configured(String guard) {
        return Optional.ofNullable(configured.get(Names.uniform(guard)));
    }

    /** Returns a guard's instance: the adopted one, or a new one if a configuration is given. */
    @Nullable
    public T forGuard(String guard, @Nullable C config) {
        T adopted = adoptedBy(guard);
        if (adopted != null) {
            listed.remove(guard);
            return adopted;
        }
        if (config == null) {
            if (listed.remove(guard) != null) {
                registry.remove(guard);
            }
            return null;
        }
        T own = type.create().apply(guard, config);
        T view = type.view().apply(own);
        listed.put(guard, view);
        // The registry can replace an entry, but can add one only by making it.
        type.register().accept(guard, config);
        registry.replace(guard, view);
        return own;
    }

    /** Returns a new instance for one of a guard's keys. It is not listed. */
    @Nullable
    public T forKey(String guard, @Nullable C config) {
        T adopted = adoptedBy(guard);
        C effective = adopted == null ? config : type.configOf().apply(adopted);
        return effective == null ? null : type.create().apply(guard, effective);
    }

    /** Looks for an instance that a new guard would adopt, and warns if its settings may come as a surprise. */
    void admit(String guard) {
        T known = configured.get(Names.uniform(guard));
        if (known != null) {
            Names.collision(guard, type.nameOf().apply(known)).ifPresent(warning -> LOG.warn("{}", warning));
        } else if (!listed.containsKey(guard)) {
            registry.find(guard).ifPresent(found -> {
                adoptedLate.put(guard, found);
                LOG.warn(
                        "Guard '{}' adopts the Resilience4j {} that the application made in code under that name, so the guard's own {}.* settings do not apply. To use them, give one of the two another name.",
                        guard,
                        type.title(),
                        type.block());
            });
        }
    }

    /**
     * Reads the application's instances. Returns whether guards must take theirs anew, which is so when a refresh has
     * put another registry behind the same proxy.
     */
    boolean scan() {
        Map<String, T> last = configured;
        Set<String> own = listed.keySet().stream().map(Names::uniform).collect(Collectors.toSet());
        Map<String, T> found = new HashMap<>();
        for (T instance : type.all().get()) {
            String name = type.nameOf().apply(instance);
            // A look-up of a guard's name in a new registry makes an instance with the defaults, which nobody
            // configured.
            boolean byLookUp = own.contains(Names.uniform(name))
                    && type.configOf().apply(instance).equals(registry.getDefaultConfig());
            if (!byLookUp && !instance.equals(listed.get(name)) && !instance.equals(adoptedLate.get(name))) {
                found.putIfAbsent(Names.uniform(name), instance);
            }
        }
        configured = found;
        boolean replaced = adoptedLate.entrySet().removeIf(this::isGone);
        return replaced
                || listed.entrySet().stream().anyMatch(this::isGone)
                || !found.entrySet().containsAll(last.entrySet());
    }

    private boolean isGone(Map.Entry<String, T> entry) {
        return registry.find(entry.getKey()).filter(entry.getValue()::equals).isEmpty();
    }

    private @Nullable T adoptedBy(String guard) {
        return configured(guard).orElseGet(() -> adoptedLate.get(guard));
    }
}
