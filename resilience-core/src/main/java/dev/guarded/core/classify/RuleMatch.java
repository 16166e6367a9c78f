package dev.guarded.core.classify;

import dev.guarded.Category;
import dev.guarded.Classification;

/**
 * A built-in rule's classification of one exception in a cause chain.
 *
 * @param certain whether the match is final; if not, another exception in the chain can overrule it
 */
public record RuleMatch(Classification classification, boolean certain) {

    public static RuleMatch certain(Category category) {
        return new RuleMatch(Classification.of(category), true);
    }

    /** A certain match that also proves that the request was not acted on. */
    public static RuleMatch unsent(Category category) {
        return new RuleMatch(Classification.of(category).withUnsent(true), true);
    }

    /** A match on an exception that may only wrap the real failure. */
    public static RuleMatch likely(Category category) {
        return new RuleMatch(Classification.of(category), false);
    }
}
