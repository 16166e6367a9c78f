package dev.guarded.core.classify;

import dev.guarded.Category;
import dev.guarded.Classification;
import java.time.Duration;

/**
 * A built-in rule's classification of one exception in a cause chain.
 *
 * @param certain whether the match is final, as one by status or code is; if not, a cause can overrule it
 * @param retryRefused whether the backend asked for no retry, which holds whoever chooses the category
 */
public record RuleMatch(Classification classification, boolean certain, boolean retryRefused) {

    public static RuleMatch certain(Category category) {
        return certain(Classification.of(category));
    }

    public static RuleMatch certain(Classification classification) {
        return new RuleMatch(classification, true, false);
    }

    /** A certain match that also proves that the request was not acted on. */
    public static RuleMatch unsent(Category category) {
        return certain(Classification.of(category).withUnsent(true));
    }

    /** A certain match that another attempt cannot fix, though its category is usually retried. */
    public static RuleMatch permanent(Category category) {
        return certain(Classification.of(category).withRetryable(false));
    }

    /** A match on an exception that may only wrap the real failure. */
    public static RuleMatch likely(Category category) {
        return new RuleMatch(Classification.of(category), false, false);
    }

    public Category category() {
        return classification.category();
    }

    public RuleMatch asLikely() {
        return new RuleMatch(classification, false, retryRefused);
    }

    public RuleMatch withRetryAfter(Duration wait) {
        return new RuleMatch(classification.withRetryAfter(wait), certain, retryRefused);
    }

    public RuleMatch withRetryRefused() {
        return new RuleMatch(classification, certain, true);
    }

    RuleMatch asSent() {
        return new RuleMatch(classification.withUnsent(false), certain, retryRefused);
    }
}
