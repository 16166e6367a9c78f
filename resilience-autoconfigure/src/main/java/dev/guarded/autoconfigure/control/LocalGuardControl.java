package dev.guarded.autoconfigure.control;

import dev.guarded.autoconfigure.config.LiveSettings;
import dev.guarded.core.engine.GuardRuntime;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;

/** Carries out commands on this replica. */
public final class LocalGuardControl implements GuardControl {

    private final LiveSettings settings;
    private final ChaosWarning chaos;

    /** Serializes operators' commands. No guarded call takes it. */
    private final ReentrantLock lock = new ReentrantLock();

    LocalGuardControl(LiveSettings settings, ChaosWarning chaos) {
        this.settings = settings;
        this.chaos = chaos;
    }

    @Override
    public void submit(GuardRuntime guard, Command command) {
        lock.lock();
        try {
            Overrides now = new Overrides(guard.partitions().forcedOpen(), settings.overridesOf(guard.name()));
            apply(guard, command.appliedTo(now), command.action() == Command.Action.RESET);
        } finally {
            lock.unlock();
        }
    }

    /** Throws an {@code InvalidConfigurationException} if a guard could not have these live changes. */
    public void check(String guard, Map<String, String> overrides) {
        settings.check(guard, overrides);
    }

    /** Applies overrides to a guard. A reset closes its breakers, unless the overrides force them open. */
    public void apply(GuardRuntime guard, Overrides overrides, boolean reset) {
        lock.lock();
        try {
            if (!overrides.settings().equals(settings.overridesOf(guard.name()))) {
                settings.override(guard, overrides.settings());
                chaos.warn();
            }
            if (overrides.open()) {
                guard.partitions().forceOpen();
            } else if (reset) {
                guard.partitions().reset();
            }
        } finally {
            lock.unlock();
        }
    }
}
