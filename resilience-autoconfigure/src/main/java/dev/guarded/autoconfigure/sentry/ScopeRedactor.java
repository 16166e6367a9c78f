package dev.guarded.autoconfigure.sentry;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.core.redact.Redactor;
import io.sentry.Breadcrumb;
import io.sentry.EventProcessor;
import io.sentry.Hint;
import io.sentry.SentryEvent;
import io.sentry.protocol.Request;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Redacts what the caller's scope adds to a report's event. It works on copies, since the global scope is shared. */
final class ScopeRedactor implements EventProcessor {

    private static final Set<String> URL_PARAMETERS = Set.of("http.query", "http.fragment");

    private final Redactor redactor;

    ScopeRedactor(Redactor redactor) {
        this.redactor = redactor;
    }

    @Override
    public SentryEvent process(SentryEvent event, Hint hint) {
        if (ReportEvent.isMarkedBy(hint)) {
            event.setTransaction(redact(event.getTransaction()));
            event.setBreadcrumbs(requireNonNullElse(event.getBreadcrumbs(), List.<Breadcrumb>of()).stream()
                    .map(this::copyOf)
                    .sorted(Comparator.comparing(Breadcrumb::getTimestamp))
                    .toList());
            Request request = event.getRequest();
            event.setRequest(request == null ? null : copyOf(request));
        }
        return event;
    }

    private Breadcrumb copyOf(Breadcrumb crumb) {
        Breadcrumb copy = new Breadcrumb(crumb.getTimestamp());
        copy.setType(crumb.getType());
        copy.setCategory(crumb.getCategory());
        copy.setLevel(crumb.getLevel());
        copy.setOrigin(crumb.getOrigin());
        copy.setMessage(redact(crumb.getMessage()));
        crumb.getData()
                .forEach((key, value) -> copy.setData(key, value instanceof String text ? redact(key, text) : value));
        return copy;
    }

    private Request copyOf(Request request) {
        Request copy = new Request(request);
        copy.setUrl(redact(request.getUrl()));
        String query = request.getQueryString();
        copy.setQueryString(query == null ? null : redactor.redactQuery(query));
        String fragment = request.getFragment();
        copy.setFragment(fragment == null ? null : redactor.redactQuery(fragment));
        copy.setCookies(null);
        copy.setData(null);
        Map<String, String> headers = new HashMap<>(requireNonNullElse(request.getHeaders(), Map.of()));
        headers.replaceAll((name, value) -> redactor.redact(name, String.valueOf(value)));
        copy.setHeaders(headers);
        return copy;
    }

    private String redact(String key, String value) {
        return URL_PARAMETERS.contains(key) ? redactor.redactQuery(value) : redactor.redact(key, value);
    }

    private @Nullable String redact(@Nullable String text) {
        return text == null ? null : redactor.redact(text);
    }
}
