package dev.guarded.core.classify;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Rules by class name, so that the classes need not be present. The nearest listed superclass decides. */
public final class TypeRules implements Rule {

    private final Map<String, Finding> byName = new HashMap<>();

    /** Adds classes to a table that is still being built. */
    public TypeRules add(Finding finding, String... classNames) {
        for (String name : classNames) {
            byName.put(name, finding);
        }
        return this;
    }

    @Override
    public @Nullable Finding inspect(Throwable link) {
        for (Class<?> type = link.getClass(); type != null; type = type.getSuperclass()) {
            Finding finding = byName.get(type.getName());
            if (finding != null) {
                return finding;
            }
        }
        return null;
    }
}
