package dev.guarded.autoconfigure.config;

/**
 * One key.
 *
 * @param key its name below {@code guarded} or below a guard
 * @param builtIn its default as it would be written; empty if it has none
 */
public record Setting<T>(String key, Format<T> format, String builtIn, String description) {}
