package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import dev.guarded.core.engine.GuardRegistry;
import dev.guarded.core.engine.GuardRuntime;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.registry.Registries;
import dev.guarded.core.spi.CallbackErrors;
import java.util.Map;
import java.util.Optional;
import org.springframework.core.env.Environment;

/** The settings of the moment. A change is checked as at start-up, and one that fails leaves everything as it was. */
public final class LiveSettings {

    private final Registries registries;
    private final CallbackErrors undoing =
            new CallbackErrors("Undoing a change of settings", "A guard may have lost a limit.");

    private volatile GuardedSettings current;

    /** Begins with the settings that the application started with. */
    public LiveSettings(GuardedSettings settings, Registries registries) {
        this.current = settings;
        this.registries = registries;
    }

    /** Returns a guard's policy. */
    public Policy policyOf(String guard) {
        return current.policyOf(guard, registries);
    }

    /** Returns a guard's settings with their sources. */
    public Layers layersOf(String guard) {
        return current.layersOf(guard);
    }

    /** Returns the Resilience4j instance that decides a guard's setting in its place, if there is one. */
    public Optional<String> adoptedFor(String guard, Setting<?> setting) {
        return Adoption.instanceFor(setting, guard, registries);
    }

    /** Returns a guard's live changes as keys and texts. */
    public Map<String, String> overridesOf(String guard) {
        return current.overridesOf(guard);
    }

    /** Throws a {@code InvalidConfigurationException} if a guard could not have these live changes. */
    public void check(String guard, Map<String, String> overrides) {
        current.withOverrides(guard, overrides).policyOf(guard, registries);
    }

    /** Replaces a guard's live changes. */
    public synchronized void override(GuardRuntime guard, Map<String, String> overrides) {
        GuardedSettings next = current.withOverrides(guard.name(), overrides);
        next.policyOf(guard.name(), registries);
        change(next, () -> guard.apply(policyOf(guard.name())));
    }

    /** Reads the environment again. Live changes stay on top of it. */
    public synchronized void reread(Environment environment, GuardRegistry guards) {
        GuardedSettings next = current.reread(environment);
        guards.all().forEach(guard -> next.policyOf(guard.name(), registries));
        change(next, guards::refresh);
    }

    /** Follows Resilience4j's registries, if a refresh has replaced them. */
    public synchronized void reattach(GuardRegistry guards) {
        if (registries.scan()) {
            guards.all().forEach(guard -> guard.partitions().reattach());
        }
    }

    /** Applying a policy calls into Resilience4j and the application's registry listeners. If one throws, all is undone. */
    private void change(GuardedSettings next, Runnable apply) {
        GuardedSettings last = current;
        current = next;
        try {
            apply.run();
        } catch (RuntimeException | LinkageError failed) {
            current = last;
            undoing.run(apply);
            throw new InvalidConfigurationException(
                    "The change",
                    "Applying it threw " + failed.getClass().getName() + " at " + CallbackErrors.placeOf(failed) + ".",
                    "Correct that, and make the change again.");
        }
    }
}
