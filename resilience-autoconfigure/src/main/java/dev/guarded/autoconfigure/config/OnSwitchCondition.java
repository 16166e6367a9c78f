package dev.guarded.autoconfigure.config;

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
        Environment environment = context.getEnvironment();
        boolean on = GuardedSettings.isEnabled(environment) && GuardedSettings.isSwitchedOn(environment, key);
        return new ConditionOutcome(on, "guarded." + key + " is " + (on ? "on" : "off"));
    }
}
