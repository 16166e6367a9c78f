package dev.guarded.autoconfigure.sentry;

import dev.guarded.core.redact.Redactor;
import dev.guarded.core.report.ReportedExceptions;
import io.sentry.EventProcessor;
import io.sentry.SentryOptions;
import java.util.List;

/** Adds Guarded's event processors to the SDK. As beans, they would miss an SDK that the application sets up itself. */
final class SentryProcessors {

    private final ReportedExceptions reported;
    private final Redactor redactor;
    private final OriginalThrowable originalThrowable = new OriginalThrowable();

    SentryProcessors(ReportedExceptions reported, Redactor redactor) {
        this.reported = reported;
        this.redactor = redactor;
    }

    /** Does nothing if these options have them already. */
    synchronized void addTo(SentryOptions options) {
        List<EventProcessor> processors = options.getEventProcessors();
        if (processors.stream().anyMatch(originalThrowable::equals)) {
            return;
        }
        int afterTheSdks = (int) processors.stream()
                .takeWhile(processor -> processor.getClass().getPackageName().equals("io.sentry"))
                .count();
        processors.add(afterTheSdks, originalThrowable);
        // Before the SDK's deduplication, which would take a deferred event for a repeat of itself.
        processors.add(0, new DuplicateEventFilter(reported, options));
        processors.add(new ScopeRedactor(redactor, options));
    }
}
