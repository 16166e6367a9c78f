package dev.guarded.autoconfigure.steer;

import java.util.Map;

/**
 * What operators have told one guard, and still holds.
 *
 * @param open whether its breaker is forced open
 * @param overrides its live changes, as keys and texts
 */
public record Orders(boolean open, Map<String, String> overrides) {

    /** Nothing. */
    public static final Orders NONE = new Orders(false, Map.of());
}
