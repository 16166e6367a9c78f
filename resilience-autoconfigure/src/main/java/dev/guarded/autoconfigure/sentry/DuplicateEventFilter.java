package dev.guarded.autoconfigure.sentry;

import dev.guarded.core.report.LogReporter;
import dev.guarded.core.report.ReportedExceptions;
import io.sentry.EventProcessor;
import io.sentry.Hint;
import io.sentry.SentryEvent;
import io.sentry.exception.ExceptionMechanismException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Drops Sentry's own event for a failure whose report goes to Sentry. */
final class DuplicateEventFilter implements EventProcessor {

    private static final Pattern MVC_RESOLVER = Pattern.compile("Spring[0-9]+ExceptionResolver");

    private final ReportedExceptions reported;

    DuplicateEventFilter(ReportedExceptions reported) {
        this.reported = reported;
    }

    @Override
    public @Nullable SentryEvent process(SentryEvent event, Hint hint) {
        if (LogReporter.LOGGER.equals(event.getLogger())) {
            return null;
        }
        Throwable error = event.getThrowable();
        if (error == null || ReportEvent.isMarkedBy(hint)) {
            return event;
        }
        if (reported.covers(error)) {
            return null;
        }
        return isFromMvcResolver(event) && DeferredCapture.defer(event, error, hint, reported) ? null : event;
    }

    private static boolean isFromMvcResolver(SentryEvent event) {
        return event.getThrowableMechanism() instanceof ExceptionMechanismException wrapper
                && MVC_RESOLVER
                        .matcher(String.valueOf(wrapper.getExceptionMechanism().getType()))
                        .matches();
    }
}
