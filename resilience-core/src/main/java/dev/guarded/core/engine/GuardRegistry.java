package dev.guarded.core.engine;

import static java.util.Objects.requireNonNull;

import dev.guarded.Guard;
import dev.guarded.Guards;
import dev.guarded.core.event.GuardObserver;
import dev.guarded.core.policy.Names;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.scope.InnerFailure;
import dev.guarded.core.scope.Scope;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All of an application's guards, each made on first use. */
public final class GuardRegistry implements Guards {

    private static final Logger LOG = LoggerFactory.getLogger(GuardRegistry.class);
    private static final int MAX_GUARDS = 10_000;

    private final Engine engine;
    private final Function<String, Policy> policies;
    private final List<GuardObserver> observers;
    private final Map<String, GuardRuntime> byUniformName = new ConcurrentHashMap<>();
    private final Set<GuardRuntime> collided = ConcurrentHashMap.newKeySet();

    /** Takes each new guard's policy from a function of its name. */
    public GuardRegistry(Engine engine, Function<String, Policy> policies, List<GuardObserver> observers) {
        this.engine = engine;
        this.policies = policies;
        this.observers = List.copyOf(observers);
    }

    @Override
    public Guard get(String name) {
        return new LambdaGuard(runtime(name));
    }

    @Override
    public String report(Throwable error) {
        requireNonNull(error, "error");
        Scope scope = engine.currentScope().current();
        InnerFailure held = scope == null ? null : scope.find(error);
        if (held != null) {
            held.report();
        }
        String known = scope == null ? null : scope.errorIdOf(error);
        return known != null ? known : engine.incidents().report(error);
    }

    /** Returns the guard with this name, making it if need be. */
    public GuardRuntime runtime(String name) {
        GuardRuntime known = byUniformName.get(Names.uniform(name));
        GuardRuntime guard = known != null ? known : create(name);
        if (!guard.name().equals(name)
                && !collided.contains(guard)
                && Names.faultIn(name).isEmpty()) {
            Names.collision(guard.name(), name)
                    .filter(warning -> collided.add(guard))
                    .ifPresent(warning -> LOG.warn("{}", warning));
        }
        return guard;
    }

    /** Returns the guard with this name, if it exists. */
    public Optional<GuardRuntime> find(String name) {
        return Optional.ofNullable(byUniformName.get(Names.uniform(name)));
    }

    /** Returns the guards by name. */
    public List<GuardRuntime> all() {
        return byUniformName.values().stream()
                .sorted(Comparator.comparing(GuardRuntime::name))
                .toList();
    }

    /** Gives every guard its policy anew. The lock keeps a guard that is being made from missing the change. */
    public synchronized void refresh() {
        byUniformName.values().forEach(guard -> guard.apply(policies.apply(guard.name())));
    }

    private synchronized GuardRuntime create(String name) {
        Optional<String> fault = Names.faultIn(name);
        if (fault.isPresent()) {
            throw new IllegalArgumentException(fault.get());
        }
        return byUniformName.computeIfAbsent(Names.uniform(name), uniform -> {
            if (byUniformName.size() >= MAX_GUARDS) {
                throw new IllegalStateException("There are " + MAX_GUARDS
                        + " guards already. For separate state per tenant or host, use one guard with a key.");
            }
            return new GuardRuntime(name, policies.apply(name), engine, observers);
        });
    }
}
