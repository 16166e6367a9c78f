package dev.guarded.autoconfigure.web.flux;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.autoconfigure.caller.Propagation;
import dev.guarded.autoconfigure.caller.Visit;
import dev.guarded.autoconfigure.web.Answer;
import dev.guarded.autoconfigure.web.WebBoundary;
import dev.guarded.core.host.Ambient;
import java.util.Locale;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.Ordered;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.util.function.SingletonSupplier;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebExceptionHandler;
import reactor.core.publisher.Mono;
import reactor.util.context.Context;

/** Comes after the application's exception handlers and before Boot's error page. */
final class ProblemHandler implements WebExceptionHandler, Ordered {

    /** Boot's is at -1. An application's handler with this same order is registered earlier, and so still comes first. */
    private static final int ORDER = -2;

    private final WebBoundary boundary;
    private final Propagation propagation;
    private final SingletonSupplier<Boolean> applicationAnswers;

    ProblemHandler(WebBoundary boundary, Propagation propagation, ObjectProvider<WebExceptionHandler> handlers) {
        this.boundary = boundary;
        this.propagation = propagation;
        this.applicationAnswers = SingletonSupplier.of(() -> handlers.orderedStream()
                .dropWhile(handler -> !equals(handler))
                .skip(1)
                .findFirst()
                .filter(next -> !next.getClass()
                        .getName()
                        .matches("(org\\.springframework\\.(boot|web|cloud|security)|io\\.sentry)\\..*"))
                .isPresent());
    }

    @Override
    public int getOrder() {
        return ORDER;
    }

    /** If the application has replaced Boot's error handler, this only reports. */
    @Override
    public Mono<Void> handle(ServerWebExchange exchange, Throwable error) {
        return Mono.deferContextual(context -> {
            ServerHttpRequest request = exchange.getRequest();
            Locale locale = requireNonNullElse(exchange.getLocaleContext().getLocale(), Locale.getDefault());
            Answer answer;
            try (Ambient.Restore restore =
                    propagation.enterFrom(Context.of(context).put(Visit.KEY, ExchangeVisit.of(exchange)))) {
                answer = boundary.handle(error, request.getPath().value(), locale, request.getQueryParams()::getFirst);
            }
            return answer == null || exchange.getResponse().isCommitted() || applicationAnswers.obtain()
                    ? Mono.error(error)
                    : write(answer, exchange);
        });
    }

    static Mono<Void> write(Answer answer, ServerWebExchange exchange) {
        byte[] json = answer.json();
        ServerHttpResponse response = exchange.getResponse();
        response.setStatusCode(HttpStatusCode.valueOf(answer.status()));
        response.getHeaders().setContentType(MediaType.valueOf(answer.contentType()));
        response.getHeaders().setContentLength(json.length);
        response.getHeaders().setCacheControl("no-store");
        answer.headers().forEach(response.getHeaders()::set);
        return response.writeWith(Mono.just(response.bufferFactory().wrap(json)));
    }
}
