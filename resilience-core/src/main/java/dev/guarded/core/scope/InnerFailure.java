package dev.guarded.core.scope;

import dev.guarded.core.classify.Causes;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.time.TimeSource;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An inner guard's failure on its way out. Either the outer guard claims it, or it is reported by itself. */
public final class InnerFailure {

    private final Object seenAs;
    private final Incident incident;
    private final boolean exhausted;

    private @Nullable Supplier<String> filer;
    private @Nullable String errorId;
    private TimeSource.@Nullable Timer timer;

    /**
     * Describes the failure.
     *
     * @param seenAs the exception or result that the inner guard's caller got
     * @param exhausted whether the inner guard has done all the retrying that should be done
     * @param filedAs its error id, if a guard still further in has reported it
     * @param filer reports it by itself and gives its error id
     */
    public InnerFailure(
            Object seenAs, Incident incident, boolean exhausted, @Nullable String filedAs, Supplier<String> filer) {
        this.seenAs = seenAs;
        this.incident = incident;
        this.exhausted = exhausted;
        this.errorId = filedAs;
        this.filer = filer;
    }

    /** Returns what the inner guard knew. */
    public Incident incident() {
        return incident;
    }

    /** Returns whether an outer guard must not retry it. */
    public boolean exhausted() {
        return exhausted;
    }

    /** Reports it after a while if nothing else has, so that a long outer call does not sit on it. */
    public synchronized void reportAfter(TimeSource time, long nanos) {
        timer = time.schedule(this::report, nanos);
    }

    /** Takes over the duty to report it. Returns its error id if that is done already. */
    public synchronized @Nullable String claim() {
        filer = null;
        if (timer != null) {
            timer.cancel();
        }
        return errorId;
    }

    /** Reports it by itself, unless it is claimed or reported. */
    public synchronized void report() {
        Supplier<String> pending = filer;
        claim();
        if (pending != null) {
            errorId = pending.get();
        }
    }

    boolean showsAs(@Nullable Object seen) {
        if (seen instanceof Throwable error && seenAs instanceof Throwable thrown) {
            return Causes.holds(Causes.of(error), Causes.unwrap(thrown));
        }
        return seen == seenAs;
    }
}
