package dev.guarded.core.classify;

import dev.guarded.Category;
import dev.guarded.Classification;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A backend's HTTP status and {@code Retry-After} header, from an exception or a returned response. */
public record HttpReply(int status, @Nullable String retryAfter) {

    public static final String RETRY_AFTER = "Retry-After";

    public RuleMatch match(Instant now) {
        RuleMatch byStatus = ofStatus(status);
        Duration wait = retryAfter == null ? null : RetryAfter.parse(retryAfter, now);
        return wait == null
                ? byStatus
                : new RuleMatch(byStatus.classification().withRetryAfter(wait), byStatus.certain());
    }

    /** Returns what a status in an exception means. A status below 400 means that reading the body failed. */
    public static RuleMatch ofStatus(int status) {
        return switch (status) {
            case 408, 504 -> RuleMatch.certain(Category.TIMEOUT);
            case 429 -> RuleMatch.unsent(Category.THROTTLED);
            case 401, 403, 407 -> RuleMatch.certain(Category.PERMISSION);
            case 501, 505 ->
                new RuleMatch(Classification.of(Category.UNAVAILABLE).withRetryable(false), true);
            default -> {
                if (status < 400) {
                    yield RuleMatch.likely(Category.MALFORMED);
                }
                yield RuleMatch.certain(status < 500 ? Category.CLIENT : Category.UNAVAILABLE);
            }
        };
    }
}
