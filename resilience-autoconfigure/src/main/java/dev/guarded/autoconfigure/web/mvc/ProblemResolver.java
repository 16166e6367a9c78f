package dev.guarded.autoconfigure.web.mvc;

import dev.guarded.autoconfigure.web.ErrorPages;
import dev.guarded.autoconfigure.web.FailedRequest;
import dev.guarded.autoconfigure.web.WebBoundary;
import dev.guarded.autoconfigure.web.WebResponse;
import dev.guarded.core.spi.CallbackErrors;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.core.Ordered;
import org.springframework.web.filter.ServerHttpObservationFilter;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;
import org.springframework.web.servlet.mvc.support.DefaultHandlerExceptionResolver;
import org.springframework.web.util.DisconnectedClientHelper;

/** The last exception resolver: the application's handlers and Spring's own answers come first. */
final class ProblemResolver implements HandlerExceptionResolver, WebMvcConfigurer, Ordered {

    private final WebBoundary boundary;
    private final CallbackErrors fault =
            new CallbackErrors("Writing problem details", "The exception went on to the container.");

    ProblemResolver(WebBoundary boundary) {
        this.boundary = boundary;
    }

    @Override
    public int getOrder() {
        return LOWEST_PRECEDENCE;
    }

    /** Spring's default resolver takes a backend's "connection reset" for the client's, and answers an empty 200. */
    @Override
    public void extendHandlerExceptionResolvers(List<HandlerExceptionResolver> resolvers) {
        int position = (int) resolvers.stream()
                .takeWhile(resolver -> !(resolver instanceof DefaultHandlerExceptionResolver))
                .count();
        resolvers.add(
                position,
                (request, response, handler, error) -> DisconnectedClientHelper.isClientDisconnectedException(error)
                                && boundary.cameThroughGuard(error)
                        ? resolveException(request, response, handler, error)
                        : null);
    }

    @Override
    public @Nullable ModelAndView resolveException(
            HttpServletRequest request, HttpServletResponse response, @Nullable Object handler, Exception error) {
        return answer(error, request, response, LocaleContextHolder.getLocale()) ? new ModelAndView() : null;
    }

    /** Reports the error, and returns whether it has also answered for it. */
    boolean answer(Throwable thrown, HttpServletRequest request, HttpServletResponse response, Locale locale) {
        Throwable error = thrown instanceof ServletException && thrown.getCause() != null ? thrown.getCause() : thrown;
        try {
            WebResponse answer = boundary.handle(
                    error,
                    new FailedRequest(request.getRequestURI(), locale, request::getParameter, !response.isCommitted()));
            if (answer == null) {
                return false;
            }
            ServerHttpObservationFilter.findObservationContext(request).ifPresent(context -> context.setError(error));
            if (ErrorPages.areWantedBy(Collections.list(request.getHeaders("Accept")))) {
                request.setAttribute(ErrorPages.ANSWER, answer);
                setHeaders(answer, response);
                response.sendError(answer.status(), answer.detail());
            } else {
                write(answer, response);
            }
            return true;
        } catch (IOException | RuntimeException unwritable) {
            fault.contain(unwritable);
            return false;
        }
    }

    /** It keeps the headers that filters have set, such as those for CORS. */
    static void write(WebResponse answer, HttpServletResponse response) throws IOException {
        byte[] json = answer.json();
        response.resetBuffer();
        response.setStatus(answer.status());
        response.setContentType(answer.contentType());
        response.setContentLength(json.length);
        setHeaders(answer, response);
        response.getOutputStream().write(json);
    }

    private static void setHeaders(WebResponse answer, HttpServletResponse response) {
        response.setHeader("Cache-Control", "no-store");
        answer.headers().forEach(response::setHeader);
    }
}
