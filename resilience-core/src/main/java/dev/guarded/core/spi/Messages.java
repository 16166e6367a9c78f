package dev.guarded.core.spi;

import dev.guarded.Category;
import org.jspecify.annotations.Nullable;

/** Finds the text to show an end user. */
@FunctionalInterface
public interface Messages {

    /** Resolves a text or {@code {code}} in the current locale; for none, the category's. */
    String resolve(@Nullable String message, Category category);

    /** Returns the built-in text. It says nothing about the backend. */
    static String builtIn(Category category) {
        return switch (category) {
            case NETWORK, UNAVAILABLE -> "The service is unavailable right now. Please try again shortly.";
            case TIMEOUT -> "The service took too long to answer. Please try again shortly.";
            case THROTTLED, REJECTED -> "The service is busy right now. Please try again shortly.";
            case CONFLICT -> "Something else changed the same data. Please try again.";
            case BUSINESS -> "The request could not be accepted.";
            case CANCELLED -> "The request was cancelled.";
            case MALFORMED, PERMISSION, CLIENT, BUG, UNKNOWN -> "Something went wrong on our side.";
        };
    }
}
