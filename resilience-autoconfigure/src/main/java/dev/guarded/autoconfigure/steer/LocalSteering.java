package dev.guarded.autoconfigure.steer;

import dev.guarded.autoconfigure.config.LiveSettings;
import dev.guarded.core.engine.GuardRuntime;
import java.util.Map;

/** Carries out commands on this replica. */
public final class LocalSteering implements Steering {

    private final LiveSettings settings;
    private final ChaosWarning chaos;

    LocalSteering(LiveSettings settings, ChaosWarning chaos) {
        this.settings = settings;
        this.chaos = chaos;
    }

    @Override
    public synchronized void submit(GuardRuntime guard, Command command) {
        Orders now = new Orders(guard.lanes().forcedOpen(), settings.overridesOf(guard.name()));
        obey(guard, command.appliedTo(now), command.action() == Command.Action.RESET);
    }

    /** Throws a {@code MistakesException} if a guard could not have these live changes. */
    public void check(String guard, Map<String, String> overrides) {
        settings.check(guard, overrides);
    }

    /** Brings a guard in line with its orders, after closing its breakers if it is to be reset. */
    public synchronized void obey(GuardRuntime guard, Orders orders, boolean reset) {
        if (!orders.overrides().equals(settings.overridesOf(guard.name()))) {
            settings.override(guard, orders.overrides());
            chaos.warn();
        }
        if (orders.open()) {
            guard.lanes().forceOpen();
        } else if (reset) {
            guard.lanes().reset();
        }
    }
}
