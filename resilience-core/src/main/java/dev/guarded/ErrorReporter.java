package dev.guarded;

/**
 * Receives reports. Every bean of this type is used, each on a thread of its own, so one that is slow or throws affects
 * neither callers nor the others.
 */
@FunctionalInterface
public interface ErrorReporter {

    /** Delivers one report, which is already redacted. */
    void report(ErrorReport report);

    /** Delivers one alert. The default ignores it. */
    default void alert(Alert alert) {}
}
