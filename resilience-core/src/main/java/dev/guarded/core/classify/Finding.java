package dev.guarded.core.classify;

import dev.guarded.Category;
import dev.guarded.Classification;

/**
 * What a built-in rule sees in one link of a cause chain.
 *
 * @param certain whether the link settles the matter; if not, a more telling cause overrules it
 */
public record Finding(Classification classification, boolean certain) {

    /** A link that settles the matter. */
    public static Finding certain(Category category) {
        return new Finding(Classification.of(category), true);
    }

    /** A link that settles the matter and proves that the request was not acted on. */
    public static Finding unsent(Category category) {
        return new Finding(Classification.of(category).withUnsent(true), true);
    }

    /** A link that may only wrap the real failure. */
    public static Finding likely(Category category) {
        return new Finding(Classification.of(category), false);
    }
}
