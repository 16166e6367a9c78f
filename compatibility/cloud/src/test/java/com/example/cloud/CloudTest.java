package com.example.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Failure;
import dev.guarded.Guarded;
import dev.guarded.Guards;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.client.RestClient;

class CloudTest {

    private static final String PROPERTIES = """
            guarded.web.browser-errors.enabled=true
            guarded.guards.own.circuit-breaker.minimum-calls=2
            guarded.guards.own.circuit-breaker.open-for=1h
            guarded.guards.timed.circuit-breaker.window-time=30s
            guarded.guards.narrow.bulkhead.max-concurrent=1
            guarded.guards.metered.rate-limit.limit=1
            guarded.guards.metered.rate-limit.period=1h
            resilience4j.circuitbreaker.instances.adopted.minimum-number-of-calls=1
            resilience4j.circuitbreaker.instances.adopted.wait-duration-in-open-state=1h
            resilience4j.bulkhead.instances.adopted-narrow.max-concurrent-calls=1
            resilience4j.ratelimiter.instances.adopted-metered.limit-for-period=1
            resilience4j.ratelimiter.instances.adopted-metered.limit-refresh-period=1h
            resilience4j.ratelimiter.instances.adopted-metered.timeout-duration=0
            """;

    private CloudApp app;
    private Guards guards;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        app = new CloudApp(Stock.class, folder, PROPERTIES);
        guards = app.context.getBean(Guards.class);
    }

    @AfterEach
    void stop() {
        app.close();
    }

    @Test
    void breakersOpenAndAgreeWithResilience4jsEndpointThroughRefreshes() throws IOException {
        Stock stock = app.context.getBean(Stock.class);
        assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("expected.boot"));
        assertThat(List.of(stock.own(), stock.own(), stock.own(), stock.adopted(), stock.adopted()))
                .containsExactly("UNAVAILABLE", "UNAVAILABLE", "REJECTED", "UNAVAILABLE", "REJECTED");
        assertThat(app.requests).hasValue(9);
        assertThat(guards.get("timed").call(() -> "ok")).isEqualTo("ok");

        for (int refresh = 0; refresh < 3; refresh++) {
            for (String name : List.of("own", "adopted", "timed")) {
                String state = name.equals("timed") ? "CLOSED" : "OPEN";
                assertThat(app.read("/actuator/circuitbreakers", "circuitBreakers", name, "state"))
                        .as(name)
                        .isEqualTo(state);
                assertThat(app.read("/actuator/guarded/" + name, "state")).isEqualTo(state);
                assertThat(app.read("/actuator/health", "components", "guarded", "details", name))
                        .isEqualTo(state);
            }
            assertThat(app.get("/actuator/metrics/resilience4j.circuitbreaker.state?tag=name:own&tag=state:open"))
                    .contains("\"value\":1.0");
            assertThat(List.of(stock.own(), stock.adopted())).containsOnly("REJECTED");
            app.refresh(PROPERTIES);
        }

        assertThat(app.post("/actuator/circuitbreakers/adopted", "{\"updateState\":\"CLOSE\"}")
                        .statusCode())
                .isEqualTo(200);
        assertThat(stock.adopted()).isEqualTo("UNAVAILABLE");
        assertThat(app.get("/actuator/metrics/guarded.calls?tag=guard:own")).contains("fallback");
    }

    @Test
    void limitsHoldAndFollowARefreshWhollyOrNotAtAll() throws IOException {
        for (String prefix : List.of("", "adopted-")) {
            guards.get(prefix + "narrow").callAsync(CompletableFuture::new);
            assertThat(List.of(admitted(prefix + "narrow"), admitted(prefix + "metered")))
                    .containsExactly(0L, 1L);
        }

        app.refresh(PROPERTIES.replace("limit=1", "limit=3") + "guarded.guards.narrow.rate-limit.limit=9");
        assertThat(List.of(admitted("narrow"), admitted("adopted-narrow"), admitted("metered")))
                .containsExactly(0L, 0L, 3L);
        assertThat(app.get("/actuator/ratelimiters")).contains("\"metered\"", "\"narrow\"", "adopted-metered");
        assertThat(app.get("/actuator/bulkheads")).contains("\"narrow\"", "adopted-narrow");

        app.refresh(PROPERTIES.replace("limit=1", "limit=5") + "guarded.guards.narrow.timeout=soon");
        assertThat(app.read("/actuator/guarded/metered", "policy", "rate-limit.limit", "value"))
                .isEqualTo("3");
        assertThat(app.read("/actuator/guarded", "refusedRefresh")).asString().contains("'soon' is not a time");
    }

    private long admitted(String guard) {
        return IntStream.range(0, 6)
                .filter(call -> guards.get(guard).call(() -> true, failure -> false))
                .count();
    }

    @EnableAutoConfiguration
    static class Stock {

        private final RestClient http;

        Stock(@Value("${backend}") String backend) {
            http = RestClient.builder()
                    .requestFactory(new JdkClientHttpRequestFactory())
                    .baseUrl(backend)
                    .build();
        }

        @Guarded(value = "own", fallback = "category")
        String own() {
            return http.get().uri("/down").retrieve().body(String.class);
        }

        @Guarded(value = "adopted", fallback = "category")
        String adopted() {
            return http.get().uri("/down").retrieve().body(String.class);
        }

        String category(Failure failure) {
            return failure.category().name();
        }
    }
}
