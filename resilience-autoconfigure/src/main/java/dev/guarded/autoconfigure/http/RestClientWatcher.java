package dev.guarded.autoconfigure.http;

import dev.guarded.core.classify.HttpReply;
import dev.guarded.core.scope.CurrentScope;
import dev.guarded.core.scope.Scope;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.http.client.ClientHttpResponse;
import org.springframework.http.client.observation.ClientRequestObservationContext;
import org.springframework.web.client.RestClient;
import org.springframework.web.client.RestTemplate;

/**
 * Shows an attempt the requests of {@code RestClient} and {@code RestTemplate}. An interceptor would make them buffer
 * each body, so this takes the context of their observation, in which they put the response even if it is not recorded.
 */
final class RestClientWatcher implements BeanPostProcessor {

    private final CurrentScope scopes = new CurrentScope();

    /** For clients that are given no other. It records nothing, but one without any handler would not ask its predicate. */
    private final ObservationRegistry idle = ObservationRegistry.create();

    RestClientWatcher() {
        idle.observationConfig().observationHandler(context -> false).observationPredicate((name, context) -> {
            watch(context);
            return false;
        });
    }

    /** The predicate is added before the application's, since none is asked after one has said no. */
    @Override
    public Object postProcessBeforeInitialization(Object bean, String name) {
        if (bean instanceof ObservationRegistry registry && !registry.equals(ObservationRegistry.NOOP)) {
            registry.observationConfig().observationPredicate((observation, context) -> {
                watch(context);
                return true;
            });
        }
        return bean;
    }

    /** Boot's own customizer comes later, and sets the application's registry if there is one. */
    void customize(RestClient.Builder builder) {
        builder.observationRegistry(idle);
    }

    void customize(RestTemplate template) {
        if (template.getObservationRegistry().isNoop()) {
            template.setObservationRegistry(idle);
        }
    }

    private void watch(Observation.Context context) {
        if (!(context instanceof ClientRequestObservationContext request)) {
            return;
        }
        Scope scope = scopes.current();
        if (scope != null && request.getCarrier() != null) {
            scope.note(new Exchange(request.getCarrier().getMethod().name())
                    .answeredBy(() -> replyOf(request.getResponse())));
        }
    }

    private static @Nullable HttpReply replyOf(@Nullable ClientHttpResponse response) {
        try {
            return response == null
                    ? null
                    : new HttpReply(response.getStatusCode().value(), response.getHeaders()::getFirst);
        } catch (IOException | RuntimeException unreadable) {
            return null;
        }
    }
}
