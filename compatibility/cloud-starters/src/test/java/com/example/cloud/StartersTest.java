package com.example.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Failure;
import dev.guarded.Guarded;
import feign.codec.ErrorDecoder;
import io.github.resilience4j.circuitbreaker.CircuitBreakerRegistry;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.cloud.client.circuitbreaker.CircuitBreaker;
import org.springframework.cloud.client.circuitbreaker.CircuitBreakerFactory;
import org.springframework.cloud.openfeign.EnableFeignClients;
import org.springframework.cloud.openfeign.FeignClient;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.web.bind.annotation.GetMapping;

class StartersTest {

    @Test
    void aFeignClientIsGuardedAndSpringCloudsOwnBreakersWorkAsBefore(@TempDir Path folder) throws IOException {
        try (CloudApp app = new CloudApp(Application.class, folder, "")) {
            Partner partner = app.context.getBean(Partner.class);
            CircuitBreakerFactory<?, ?> factory = app.context.getBean(CircuitBreakerFactory.class);

            assertThat(partner.down()).isEqualTo("UNAVAILABLE after 3");
            assertThat(app.requests).hasValue(3);
            assertThat(factory.create("theirs").run(() -> "ok", error -> "fallback"))
                    .isEqualTo("ok");
            assertThat(app.post("/actuator/circuitbreakers/theirs", "{\"updateState\":\"FORCE_OPEN\"}")
                            .statusCode())
                    .isEqualTo(200);
            assertThat(factory.create("theirs").run(() -> "ok", error -> "fallback"))
                    .isEqualTo("fallback");
        }
    }

    @Test
    void anErrorDecodersOwnExceptionIsClassifiedByTheReply(@TempDir Path folder) throws IOException {
        try (CloudApp app = new CloudApp(Decoding.class, folder, "")) {
            assertThat(app.context.getBean(Partner.class).down()).isEqualTo("UNAVAILABLE after 3");
        }
    }

    @Test
    void aBeanThatKeepsOnlySpringCloudsBreakerDoesNotGetTheGuards(@TempDir Path folder) throws IOException {
        String defaults = "resilience4j.circuitbreaker.configs.default.minimum-number-of-calls=77";
        try (CloudApp app = new CloudApp(Unmoved.class, folder, defaults)) {
            app.context.getBean(Caller.class).breaker.run(() -> "ok");

            assertThat(app.context
                            .getBean(CircuitBreakerRegistry.class)
                            .circuitBreaker("partner")
                            .getCircuitBreakerConfig()
                            .getMinimumNumberOfCalls())
                    .isEqualTo(77);
        }
    }

    static class Caller {

        final CircuitBreaker breaker;

        Caller(CircuitBreakerFactory<?, ?> factory) {
            this.breaker = factory.create("partner");
        }
    }

    @EnableAutoConfiguration
    @EnableFeignClients(clients = Partner.class)
    @Import(Caller.class)
    static class Unmoved {}

    @FeignClient(name = "partner", url = "${backend}")
    interface Partner {

        @Guarded(value = "partner", fallback = "instead")
        @GetMapping("/down")
        String down();

        default String instead(Failure failure) {
            return failure.category() + " after " + failure.attempts();
        }
    }

    @EnableAutoConfiguration
    @EnableFeignClients(clients = Partner.class)
    static class Application {}

    @EnableAutoConfiguration
    @EnableFeignClients(clients = Partner.class)
    static class Decoding {

        @Bean
        ErrorDecoder decoder() {
            return (method, response) -> new PartnerException();
        }
    }

    static final class PartnerException extends RuntimeException {

        private static final long serialVersionUID = 1;
    }
}
