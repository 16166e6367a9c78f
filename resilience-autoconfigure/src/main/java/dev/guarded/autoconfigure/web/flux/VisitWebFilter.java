package dev.guarded.autoconfigure.web.flux;

import dev.guarded.autoconfigure.caller.Visit;
import dev.guarded.autoconfigure.web.Answer;
import org.springframework.context.i18n.LocaleContextThreadLocalAccessor;
import org.springframework.core.Ordered;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Puts the request and its locale in the Reactor context, where guards find them. */
final class VisitWebFilter implements WebFilter, Ordered {

    /** Just inside Spring Security's filter, which supplies the principal. */
    private static final int ORDER = -99;

    private final boolean degradedHeader;

    VisitWebFilter(boolean degradedHeader) {
        this.degradedHeader = degradedHeader;
    }

    @Override
    public int getOrder() {
        return ORDER;
    }

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ExchangeVisit visit = ExchangeVisit.of(exchange);
        if (degradedHeader) {
            exchange.getResponse()
                    .beforeCommit(() -> Mono.fromRunnable(() -> {
                        String guards = visit.degraded();
                        if (!guards.isEmpty()) {
                            exchange.getResponse().getHeaders().set(Answer.DEGRADED_HEADER, guards);
                        }
                    }));
        }
        // A principal that cannot be loaded is for Spring Security to answer, where the request needs one.
        return exchange.getPrincipal()
                .doOnNext(principal -> visit.signedInAs(principal.getName()))
                .onErrorComplete()
                .then(Mono.defer(() -> chain.filter(exchange)))
                .contextWrite(context -> context.put(Visit.KEY, visit)
                        .put(LocaleContextThreadLocalAccessor.KEY, exchange.getLocaleContext()));
    }
}
