package dev.guarded;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An {@link ErrorClassifier}'s verdict on one failure. It is immutable. */
public final class Classification {

    private final Category category;
    private final boolean retryable;
    private final boolean recoverable;
    private final boolean unsent;
    private final @Nullable Duration retryAfter;

    private Classification(
            Category category, boolean retryable, boolean recoverable, boolean unsent, @Nullable Duration retryAfter) {
        this.category = requireNonNull(category, "category");
        this.retryable = retryable;
        this.recoverable = recoverable;
        this.unsent = unsent;
        this.retryAfter = retryAfter;
    }

    /** Returns the category's usual treatment. */
    public static Classification of(Category category) {
        return switch (category) {
            case NETWORK, TIMEOUT, UNAVAILABLE, THROTTLED, CONFLICT ->
                new Classification(category, true, true, false, null);
            case MALFORMED, REJECTED, BUG, UNKNOWN -> new Classification(category, false, true, false, null);
            case PERMISSION, CLIENT, BUSINESS, CANCELLED -> new Classification(category, false, false, false, null);
        };
    }

    /** Returns the kind of failure. */
    public Category category() {
        return category;
    }

    /** Returns whether another attempt may help. */
    public boolean retryable() {
        return retryable;
    }

    /** Returns whether a stale, fallback or empty value may stand in for the result. */
    public boolean recoverable() {
        return recoverable;
    }

    /** Returns whether the request provably was not acted on, so that even a non-idempotent call may be retried. */
    public boolean unsent() {
        return unsent;
    }

    /** Returns the least time to wait before another attempt. */
    public Optional<Duration> retryAfter() {
        return Optional.ofNullable(retryAfter);
    }

    /** Returns a copy with another category and all else as it is. For a category's defaults, use {@link #of}. */
    public Classification withCategory(Category category) {
        return new Classification(category, retryable, recoverable, unsent, retryAfter);
    }

    /** Returns a copy with another {@link #retryable()}. */
    public Classification withRetryable(boolean retryable) {
        return new Classification(category, retryable, recoverable, unsent, retryAfter);
    }

    /** Returns a copy with another {@link #recoverable()}. */
    public Classification withRecoverable(boolean recoverable) {
        return new Classification(category, retryable, recoverable, unsent, retryAfter);
    }

    /** Returns a copy with another {@link #unsent()}. */
    public Classification withUnsent(boolean unsent) {
        return new Classification(category, retryable, recoverable, unsent, retryAfter);
    }

    /**
     * Returns a copy with another {@link #retryAfter()}.
     *
     * @throws IllegalArgumentException if the time is negative
     */
    public Classification withRetryAfter(Duration retryAfter) {
        if (retryAfter.isNegative()) {
            throw new IllegalArgumentException("retryAfter must not be negative, but is " + retryAfter);
        }
        return new Classification(category, retryable, recoverable, unsent, retryAfter);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Classification that
                && category == that.category
                && retryable == that.retryable
                && recoverable == that.recoverable
                && unsent == that.unsent
                && Objects.equals(retryAfter, that.retryAfter);
    }

    @Override
    public int hashCode() {
        return Objects.hash(category, retryable, recoverable, unsent, retryAfter);
    }

    @Override
    public String toString() {
        return "%s[retryable=%s, recoverable=%s, unsent=%s, retryAfter=%s]"
                .formatted(category, retryable, recoverable, unsent, retryAfter);
    }
}
