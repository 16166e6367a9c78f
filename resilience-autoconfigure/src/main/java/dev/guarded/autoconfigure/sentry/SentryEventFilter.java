package dev.guarded.autoconfigure.sentry;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.core.redact.Redactor;
import dev.guarded.core.report.LogReporter;
import dev.guarded.core.report.ReportedExceptions;
import io.sentry.Breadcrumb;
import io.sentry.EventProcessor;
import io.sentry.Hint;
import io.sentry.SentryEvent;
import io.sentry.exception.ExceptionMechanismException;
import io.sentry.protocol.Request;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Drops Sentry's own events for failures that the pipeline reports, and redacts what the caller's scope adds to ours. */
final class SentryEventFilter implements EventProcessor {

    /** Sentry's web integrations see an exception just before our boundary does, and would send it unfolded. */
    private static final Pattern WEB_INTEGRATION = Pattern.compile("Spring[0-9]+(WebFlux)?ExceptionResolver");

    private final ReportedExceptions reported;
    private final Redactor redactor;
    private final Predicate<Throwable> takenOverAtWeb;

    SentryEventFilter(ReportedExceptions reported, Redactor redactor, Predicate<Throwable> takenOverAtWeb) {
        this.takenOverAtWeb = takenOverAtWeb;
        this.reported = reported;
        this.redactor = redactor;
    }

    @Override
    public @Nullable SentryEvent process(SentryEvent event, Hint hint) {
        if (hint.get(SentryReporter.MECHANISM) != null) {
            redactScopeData(event);
            return event;
        }
        Throwable error = event.getThrowable();
        boolean second = LogReporter.LOGGER.equals(event.getLogger())
                || (error != null
                        && (reported.covers(error) || (isFromWebIntegration(event) && takenOverAtWeb.test(error))));
        return second ? null : event;
    }

    private static boolean isFromWebIntegration(SentryEvent event) {
        return event.getThrowableMechanism() instanceof ExceptionMechanismException wrapper
                && WEB_INTEGRATION
                        .matcher(String.valueOf(wrapper.getExceptionMechanism().getType()))
                        .matches();
    }

    /** The scope was forked for this event, so its breadcrumbs and request are copies. */
    private void redactScopeData(SentryEvent event) {
        for (Breadcrumb crumb : requireNonNullElse(event.getBreadcrumbs(), List.<Breadcrumb>of())) {
            crumb.setMessage(redact(crumb.getMessage()));
            Map.copyOf(crumb.getData())
                    .forEach((key, value) ->
                            crumb.setData(key, value instanceof String text ? redactor.redact(key, text) : value));
        }
        Request request = event.getRequest();
        if (request != null) {
            request.setUrl(redact(request.getUrl()));
            request.setQueryString(redact(request.getQueryString()));
            request.setCookies(null);
            request.setData(null);
            Map<String, String> headers = new HashMap<>(requireNonNullElse(request.getHeaders(), Map.of()));
            headers.replaceAll((name, value) -> redactor.redact(name, String.valueOf(value)));
            request.setHeaders(headers);
        }
    }

    private @Nullable String redact(@Nullable String text) {
        return text == null ? null : redactor.redact(text);
    }
}
