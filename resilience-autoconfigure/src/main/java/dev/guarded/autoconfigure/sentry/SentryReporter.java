package dev.guarded.autoconfigure.sentry;

import static java.util.Objects.requireNonNull;

import dev.guarded.ErrorReport;
import dev.guarded.Outcome;
import dev.guarded.core.report.ReportSubscriber;
import io.sentry.Breadcrumb;
import io.sentry.Hint;
import io.sentry.IScopes;
import io.sentry.SentryEvent;
import io.sentry.SentryLevel;
import io.sentry.SentryStackTraceFactory;
import io.sentry.protocol.Mechanism;
import io.sentry.protocol.SentryException;
import io.sentry.protocol.SentryId;
import io.sentry.protocol.SentryStackFrame;
import io.sentry.protocol.SentryStackTrace;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Builds each event from the redacted copy. With the real exception attached, the SDK would send its text verbatim. */
final class SentryReporter implements ReportSubscriber {

    static final String MECHANISM = "guarded";

    private static final int MAX_TAG_LENGTH = 200;
    private static final long FLUSH_MILLIS = 2000;

    private final IScopes scopes;

    SentryReporter(IScopes scopes) {
        this.scopes = scopes;
    }

    @Override
    public boolean staysInJvm() {
        return false;
    }

    @Override
    public ReportSubscriber forCaller() {
        return new SentryReporter(scopes.forkedScopes(MECHANISM));
    }

    @Override
    public void report(ErrorReport report) {
        if (scopes.getOptions().getIgnoredExceptionsForType().stream()
                .anyMatch(type -> type.getName().equals(report.error().type()))) {
            return;
        }
        Hint hint = new Hint();
        hint.set(MECHANISM, report);
        scopes.captureEvent(eventOf(report), hint);
        // The SDK's queue silently drops events beyond 30. Flushing keeps the backlog in ours, which counts drops.
        scopes.flush(FLUSH_MILLIS);
    }

    private SentryEvent eventOf(ErrorReport report) {
        SentryEvent event = new SentryEvent(Date.from(report.time()));
        event.setEventId(new SentryId(report.id()));
        event.setLevel(report.outcome() == Outcome.FAILED ? SentryLevel.ERROR : SentryLevel.WARNING);
        event.setTransaction(report.context().getOrDefault("route", report.guard()));
        event.setFingerprints(List.of("{{ default }}", report.guard()));
        event.setExceptions(exceptionsOf(report));
        Map.of(
                        "errorId",
                        report.id(),
                        "guard",
                        report.guard(),
                        "category",
                        report.category().name(),
                        "outcome",
                        report.outcome().name())
                .forEach((key, value) ->
                        event.setTag(key, value.substring(0, Math.min(value.length(), MAX_TAG_LENGTH))));
        event.setExtra("occurrences", report.occurrences());
        event.setExtra("attempts", report.attempts());
        event.setExtra("path", report.path());
        event.getContexts().put("caller", report.context());
        report.trail().forEach(attempt -> event.addBreadcrumb(breadcrumbOf(attempt, report)));
        return event;
    }

    private static Breadcrumb breadcrumbOf(ErrorReport.Attempt attempt, ErrorReport report) {
        Duration since = report.trail().stream()
                .filter(later -> later.number() >= attempt.number())
                .map(later -> later.number() == attempt.number()
                        ? later.delay()
                        : later.delay().plus(later.duration()))
                .reduce(Duration.ZERO, Duration::plus);
        Breadcrumb crumb = new Breadcrumb(Date.from(report.time().minus(since)));
        crumb.setCategory("guarded.attempt");
        crumb.setLevel(SentryLevel.WARNING);
        crumb.setMessage("Attempt " + attempt.number() + ": " + attempt.error());
        crumb.setData("category", attempt.category().name());
        crumb.setData("durationMillis", attempt.duration().toMillis());
        crumb.setData("delayMillis", attempt.delay().toMillis());
        return crumb;
    }

    /** Sentry lists the exception that was thrown last, after its causes. */
    private List<SentryException> exceptionsOf(ErrorReport report) {
        List<SentryException> exceptions = new ArrayList<>();
        add(report.error(), MECHANISM, null, exceptions);
        requireNonNull(exceptions.get(0).getMechanism())
                .setHandled(!report.guard().startsWith("(") || report.guard().equals("(manual)"));
        Collections.reverse(exceptions);
        return exceptions;
    }

    private void add(
            ErrorReport.ErrorCopy error, String relation, @Nullable Integer parent, List<SentryException> exceptions) {
        int id = exceptions.size();
        Mechanism mechanism = new Mechanism();
        mechanism.setType(relation);
        mechanism.setExceptionId(id);
        mechanism.setParentId(parent);
        SentryException exception = new SentryException();
        int dot = error.type().lastIndexOf('.');
        exception.setType(error.type().substring(dot + 1));
        exception.setModule(dot < 0 ? null : error.type().substring(0, dot));
        exception.setValue(error.message());
        exception.setMechanism(mechanism);
        List<SentryStackFrame> frames = new SentryStackTraceFactory(scopes.getOptions())
                .getStackFrames(error.frames().toArray(StackTraceElement[]::new), false);
        exception.setStacktrace(frames == null || frames.isEmpty() ? null : new SentryStackTrace(frames));
        exceptions.add(exception);
        error.suppressed().forEach(other -> add(other, "suppressed", id, exceptions));
        if (!error.causes().isEmpty()) {
            add(error.causes().get(0), "chained", id, exceptions);
        }
    }
}
