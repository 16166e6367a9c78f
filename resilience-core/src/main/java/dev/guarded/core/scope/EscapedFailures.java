package dev.guarded.core.scope;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.incident.FailureOrigin;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.spi.ContextPropagator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The failures of calls that saw no guard further out. There may be one all the same, on another thread, and when the
 * exception or result reaches it, it finds here what the inner guard knew.
 */
public final class EscapedFailures {

    /** Weak keys bound it: an entry lives no longer than the application's own exception or result. */
    private final Cache<Object, Escaped> known =
            Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

    /** Notes a failure that has been reported, under what its caller gets. */
    public void note(Object seenAs, Incident incident, boolean exhausted, String errorId, long now) {
        known.put(
                seenAs instanceof Throwable error ? Causes.unwrap(error) : seenAs,
                new Escaped(incident, exhausted, errorId, now));
    }

    /**
     * Returns the inner failure that shows as a result, an error or one of its causes.
     *
     * @param since when the attempt began; an older failure is a cached one, and not this attempt's
     * @param same tells the work's own earlier calls, which may share one failed future
     */
    public @Nullable InnerFailure find(@Nullable Object seen, long since, Predicate<FailureOrigin> same) {
        for (Object link : seen instanceof Throwable error
                ? Causes.of(error)
                : Stream.ofNullable(seen).toList()) {
            Escaped escaped = known.getIfPresent(link);
            if (escaped != null
                    && escaped.at >= since
                    && !same.test(escaped.incident.origin())
                    && (escaped.incident.mayHaveActed() || identifiesOneFailure(link))) {
                return new InnerFailure(
                        link,
                        escaped.incident,
                        escaped.exhausted,
                        escaped.errorId,
                        null,
                        ContextPropagator.SAME_THREAD);
            }
        }
        return null;
    }

    /** Any value can match {@code failWhen}, and strings and constants are shared. */
    private static boolean identifiesOneFailure(Object link) {
        return link instanceof Throwable error
                ? !Causes.isShared(error)
                : !(link instanceof CharSequence
                        || link instanceof Number
                        || link instanceof Enum
                        || link instanceof Boolean);
    }

    private record Escaped(Incident incident, boolean exhausted, String errorId, long at) {}
}
