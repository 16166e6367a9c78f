package dev.guarded.autoconfigure.control;

import java.util.Map;

/**
 * What operators have told one guard, and still holds.
 *
 * @param open whether its breaker is forced open
 * @param settings its live changes, as keys and texts
 */
public record Overrides(boolean open, Map<String, String> settings) {

    /** Nothing. */
    public static final Overrides NONE = new Overrides(false, Map.of());
}
