package dev.guarded.autoconfigure.web.mvc;

import dev.guarded.autoconfigure.caller.RequestContext;
import jakarta.servlet.http.HttpServletRequest;
import org.jspecify.annotations.Nullable;
import org.springframework.web.servlet.HandlerMapping;

/** A servlet request, which is released between dispatches, because the container recycles it. */
final class ServletRequestContext extends RequestContext {

    private @Nullable HttpServletRequest request;
    private @Nullable String route;
    private @Nullable String user;

    static ServletRequestContext attach(HttpServletRequest request) {
        ServletRequestContext requestContext = request.getAttribute(KEY) instanceof ServletRequestContext earlier
                ? earlier
                : new ServletRequestContext();
        request.setAttribute(KEY, requestContext);
        synchronized (requestContext) {
            requestContext.request = request;
        }
        return requestContext;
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
