package dev.guarded;

import static java.util.Objects.requireNonNull;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Thrown inside a guarded method to say what a failure means. It overrides the annotation and the classification.
 *
 * <pre>{@code
 * throw new GuardedException("Payments are paused.", cause).category(Category.UNAVAILABLE).report(false);
 * }</pre>
 *
 * <p>Its category is its cause's, or {@link Category#BUSINESS} if it has no cause.
 */
public class GuardedException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private @Nullable Category category;
    private @Nullable Boolean report;
    private @Nullable Boolean log;

    /** Creates one with text that is safe to show an end user, or a {@code MessageSource} code as {@code "{code}"}. */
    public GuardedException(String userMessage) {
        super(requireNonNull(userMessage, "userMessage"));
    }

    /** Creates one that puts an end user's message on another exception. */
    public GuardedException(String userMessage, @Nullable Throwable cause) {
        super(requireNonNull(userMessage, "userMessage"), cause);
    }

    /** Sets the category and returns this exception. */
    public GuardedException category(Category category) {
        this.category = requireNonNull(category, "category");
        return this;
    }

    /** Returns the category, if one was set. */
    public Optional<Category> category() {
        return Optional.ofNullable(category);
    }

    /** Sets whether it goes to the reporters and returns this exception. */
    public GuardedException report(boolean report) {
        this.report = report;
        return this;
    }

    /** Returns whether it goes to the reporters, if that was set. */
    public Optional<Boolean> report() {
        return Optional.ofNullable(report);
    }

    /** Sets whether it goes to the log and returns this exception. */
    public GuardedException log(boolean log) {
        this.log = log;
        return this;
    }

    /** Returns whether it goes to the log, if that was set. */
    public Optional<Boolean> log() {
        return Optional.ofNullable(log);
    }
}
