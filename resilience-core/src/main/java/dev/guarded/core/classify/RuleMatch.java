package dev.guarded.core.classify;

import dev.guarded.Category;
import dev.guarded.Classification;

/**
 * What a built-in rule sees in one link of a cause chain.
 *
 * @param certain whether the link settles the matter; if not, a more telling cause overrules it
 */
public record RuleMatch(Classification classification, boolean certain) {

    /** A link that settles the matter. */
    public static RuleMatch certain(Category category) {
        return new RuleMatch(Classification.of(category), true);
    }

    /** A link that settles the matter and proves that the request was not acted on. */
    public static RuleMatch unsent(Category category) {
        return new RuleMatch(Classification.of(category).withUnsent(true), true);
    }

    /** A link that may only wrap the real failure. */
    public static RuleMatch likely(Category category) {
        return new RuleMatch(Classification.of(category), false);
    }
}
