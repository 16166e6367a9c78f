package dev.guarded.autoconfigure.config;

import java.util.Map;

/**
 * The {@code guarded.*} properties of an environment.
 *
 * @param guards each configured guard by its uniform name
 */
record RawProperties(Map<Setting<?>, Value> global, Map<Setting<?>, Value> defaults, Map<String, Block> guards) {

    /** What is written under one guard's name. */
    record Block(String name, String origin, Map<Setting<?>, Value> values) {}
}
