package dev.guarded;

import java.util.Optional;

/**
 * Teaches every guard about more exceptions. Beans of this type are asked by {@code @Order}, after a guard's
 * {@code errors.*} lists and before the built-in rules. One that throws is logged once and skipped.
 */
@FunctionalInterface
public interface ErrorClassifier {

    /** Classifies an error, or returns empty to pass. It is called for the error and then for each of its causes. */
    Optional<Classification> classify(Throwable error);
}
