package dev.guarded.benchmarks.calls;

/** What one fork measures. */
enum Contender {
    GUARDED,
    PEER,
    /** Guarded's benchmark method on the jars of the last release. */
    RELEASED
}
