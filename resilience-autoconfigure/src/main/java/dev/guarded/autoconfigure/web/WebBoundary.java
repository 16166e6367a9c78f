package dev.guarded.autoconfigure.web;

import dev.guarded.Category;
import dev.guarded.Classification;
import dev.guarded.GuardedException;
import dev.guarded.autoconfigure.caller.UserMessages;
import dev.guarded.autoconfigure.classify.OwnAnswers;
import dev.guarded.autoconfigure.config.GlobalKeys;
import dev.guarded.autoconfigure.config.Layers;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.Classifier;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.report.Ledger;
import dev.guarded.core.report.Reports;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatusCode;
import org.springframework.web.util.DisconnectedClientHelper;

/** Reports an exception that the application did not handle, and decides whether and how to answer for it. */
public final class WebBoundary {

    private final Reports reports;
    private final Ledger ledger;
    private final UserMessages messages;
    private final ErrorDetails details;
    private final boolean problemDetails;
    private final boolean handleAll;

    WebBoundary(Reports reports, Ledger ledger, UserMessages messages, ErrorDetails details, Layers settings) {
        this.reports = reports;
        this.ledger = ledger;
        this.messages = messages;
        this.details = details;
        this.problemDetails = settings.get(GlobalKeys.PROBLEM_DETAILS);
        this.handleAll = settings.get(GlobalKeys.HANDLE_ALL);
    }

    /** Returns whether an error is, or wraps, the failure of a guarded call. */
    public boolean cameThroughGuard(Throwable error) {
        Ledger.Entry entry = ledger.find(error);
        return entry != null && entry.incident().origin().isGuard();
    }

    /**
     * Reports the error unless that was done, and returns the answer, or {@code null} to leave it to Spring.
     *
     * @param parameters gives the request's query parameters
     */
    public @Nullable Answer handle(
            Throwable error, String path, Locale locale, Function<String, @Nullable String> parameters) {
        List<Throwable> chain = Causes.of(error);
        boolean guarded = cameThroughGuard(error);
        boolean clientLeft = !guarded && DisconnectedClientHelper.isClientDisconnectedException(error);
        if (clientLeft
                || Classifier.isDenial(chain)
                || chain.stream().anyMatch(link -> OwnAnswers.statusOf(link) != null)) {
            return null;
        }
        Ledger.Entry entry = reports.escaped(error, "(web)", "");
        Incident incident = entry.incident();
        Category category = incident.verdict().category();
        boolean explicit = Causes.find(error, GuardedException.class) != null;
        boolean untouched = category == Category.CANCELLED || (category == Category.BUSINESS && !explicit);
        if (untouched || !(handleAll || (problemDetails && (guarded || explicit)))) {
            return null;
        }
        Classification classification = incident.verdict().classification();
        boolean uncertain = incident.mayHaveActed() && category != Category.CLIENT && category != Category.BUSINESS;
        boolean retryable = !incident.mayHaveActed() && (classification.retryable() || category == Category.REJECTED);
        Map<String, Object> extensions = new LinkedHashMap<>(Map.of("instance", path));
        if (entry.errorId() != null) {
            extensions.put("errorId", entry.errorId());
        }
        extensions.put("category", category.name());
        extensions.put("retryable", retryable);
        details.addTo(extensions, error, parameters);
        String message = incident.messageFor(error);
        String detail =
                uncertain && message == null ? messages.uncertain(locale) : messages.resolve(message, category, locale);
        return Answer.problem(
                HttpStatusCode.valueOf(uncertain ? 502 : statusOf(category)),
                detail,
                extensions,
                retryable ? classification.retryAfter().orElse(null) : null);
    }

    private static int statusOf(Category category) {
        return switch (category) {
            case NETWORK, UNAVAILABLE, THROTTLED, REJECTED -> 503;
            case TIMEOUT -> 504;
            case CONFLICT -> 409;
            case MALFORMED, PERMISSION -> 502;
            case BUSINESS -> 422;
            case CLIENT, BUG, UNKNOWN, CANCELLED -> 500;
        };
    }
}
