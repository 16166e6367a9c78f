package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNull;

import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Reads a switch as the properties are read, so that {@code on} and {@code yes} count here too. */
final class OnSwitchCondition extends SpringBootCondition {

    @Override
    public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
        String key = metadata.getAnnotations().get(ConditionalOnSwitch.class).getString("value");
        Setting<?> setting = requireNonNull(GlobalKeys.ALL.find(key), key);
        Environment environment = context.getEnvironment();
        boolean on = GuardedSettings.isEnabled(environment)
                && GuardedSettings.isSwitchedOn(environment, new Setting<>(key, Formats.FLAG, setting.builtIn(), ""));
        return new ConditionOutcome(on, "guarded." + key + " is " + (on ? "on" : "off"));
    }
}
