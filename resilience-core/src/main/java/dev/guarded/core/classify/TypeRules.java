package dev.guarded.core.classify;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rules by class name, so that the classes need not be present. The nearest listed superclass decides. */
public final class TypeRules implements Rule {

    private final Map<String, RuleMatch> byName = new HashMap<>();

    /** Adds classes to a table that is still being built. */
    public TypeRules add(RuleMatch match, String... classNames) {
        for (String name : classNames) {
            byName.put(name, match);
        }
        return this;
    }

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        for (Class<?> type = link.getClass(); type != null; type = type.getSuperclass()) {
            RuleMatch match = byName.get(type.getName());
            if (match != null) {
                return match;
            }
        }
        return null;
    }
}
