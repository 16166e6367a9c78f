package dev.guarded.autoconfigure.web.mvc;

import dev.guarded.autoconfigure.caller.Visit;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerMapping;

/** A servlet request, which is let go of between dispatches, because the container reuses it for other visitors. */
final class ServletVisit extends Visit {

    private @Nullable HttpServletRequest request;
    private @Nullable String route;
    private @Nullable String user;

    static ServletVisit attach(HttpServletRequest request) {
        ServletVisit visit = request.getAttribute(KEY) instanceof ServletVisit earlier ? earlier : new ServletVisit();
        request.setAttribute(KEY, visit);
        synchronized (visit) {
            visit.request = request;
        }
        return visit;
    }

    synchronized void detach() {
        route();
        user();
        request = null;
    }

    @Override
    public synchronized @Nullable String route() {
        if (request != null
                && request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE) instanceof String pattern) {
            route = request.getMethod() + " " + pattern;
        }
        return route;
    }

    @Override
    public synchronized @Nullable String user() {
        if (request != null && request.getRemoteUser() != null) {
            user = request.getRemoteUser();
        }
        return user;
    }
}
