package com.example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.guarded.GuardState;
import dev.guarded.Guards;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.json.JsonParserFactory;
import org.springframework.context.ConfigurableApplicationContext;
import redis.embedded.RedisServer;

class FullTest {

    private final HttpClient http = HttpClient.newHttpClient();

    @Test
    void healthMetersEndpointConsoleAndSentryWork() throws Exception {
        List<String> envelopes = new CopyOnWriteArrayList<>();
        HttpServer sentry = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        sentry.createContext("/", exchange -> {
            envelopes.add(
                    new String(new GZIPInputStream(exchange.getRequestBody()).readAllBytes(), StandardCharsets.UTF_8));
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        sentry.start();
        try (ConfigurableApplicationContext app =
                start("--sentry.dsn=http://key@127.0.0.1:" + sentry.getAddress().getPort() + "/1")) {
            String problem = send(app, "/garbage", null).body();
            await().until(() -> !envelopes.isEmpty());

            assertThat(problem).contains("\"category\":\"MALFORMED\"");
            assertThat(envelopes)
                    .singleElement()
                    .asString()
                    .contains(JsonParserFactory.getJsonParser()
                            .parseMap(problem)
                            .get("errorId")
                            .toString())
                    .doesNotContain("hunter2");
            assertThat(send(
                                    app,
                                    "/actuator/guarded/inventory",
                                    "{\"action\":\"set\",\"property\":\"retry.max-attempts\",\"value\":0}")
                            .statusCode())
                    .isEqualTo(400);
            assertThat(send(app, "/actuator/guarded/inventory", "{\"action\":\"open\"}")
                            .statusCode())
                    .isEqualTo(200);
            assertThat(send(app, "/actuator/health", null).body())
                    .contains("\"inventory\":\"FORCED_OPEN\"")
                    .doesNotContain("DOWN");
            assertThat(send(app, "/actuator/guarded", null).body()).contains("\"malformed\":1", "retry.max-attempts");
            assertThat(send(app, "/actuator/guardedconsole", null).body()).contains("<title>Guarded console</title>");
            assertThat(send(app, "/actuator/circuitbreakers", null).body()).contains("FORCED_OPEN");
            assertThat(send(app, "/actuator/prometheus", null).body())
                    .contains(
                            "guarded_calls_seconds_count{category=\"malformed\",guard=\"inventory\",outcome=\"failed\"} 1");
        } finally {
            sentry.stop(0);
        }
    }

    @Test
    void twoReplicasShareALimitAndCommands() throws Exception {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        RedisServer redis = RedisServer.newRedisServer()
                .bind("127.0.0.1")
                .port(port)
                .setting("save \"\"")
                .build();
        redis.start();
        String[] fleet = {
            "--spring.data.redis.port=" + port,
            "--guarded.fleet.enabled=true",
            "--guarded.defaults.rate-limit.limit=10",
            "--guarded.defaults.rate-limit.period=365d",
            "--guarded.defaults.rate-limit.shared=true"
        };
        try (ConfigurableApplicationContext first = start(fleet);
                ConfigurableApplicationContext second = start(fleet)) {
            await().until(() -> Stream.of(first, second)
                    .allMatch(app -> send(app, "/actuator/guarded", null).body().contains("\"connected\":true")));

            assertThat(send(first, "/partner", null).statusCode()).isEqualTo(200);
            // A cold JVM can miss the time limit for Redis and count by itself, so each try takes a new bucket.
            await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> {
                String guard = "limit-" + UUID.randomUUID();
                assertThat(IntStream.range(0, 30)
                                .filter(call -> (call < 8 ? first : second)
                                        .getBean(Guards.class)
                                        .get(guard)
                                        .call(() -> true, failure -> false)))
                        .containsExactlyElementsOf(
                                IntStream.range(0, 10).boxed().toList());
            });
            send(first, "/actuator/guarded/partner", "{\"action\":\"open\"}");
            await().until(() -> second.getBean(Guards.class).get("partner").state() == GuardState.FORCED_OPEN);
            await().until(() -> send(first, "/actuator/guarded/partner", null)
                    .body()
                    .matches(".*\"replicas\":\\{[^,]+FORCED_OPEN\",[^,]+FORCED_OPEN\"}.*"));
        } finally {
            redis.stop();
        }
    }

    private static ConfigurableApplicationContext start(String... arguments) {
        return new SpringApplicationBuilder(Application.class)
                .properties(
                        "spring.application.name=full",
                        "server.port=0",
                        "server.address=127.0.0.1",
                        "spring.data.redis.host=127.0.0.1",
                        "management.endpoints.web.exposure.include=*",
                        "management.endpoint.guarded.access=unrestricted",
                        "management.endpoint.health.show-details=always",
                        "management.health.redis.enabled=false",
                        "management.health.diskspace.enabled=false")
                .run(arguments);
    }

    private HttpResponse<String> send(ConfigurableApplicationContext app, String path, String json) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                URI.create("http://127.0.0.1:" + app.getEnvironment().getProperty("local.server.port") + path));
        if (json != null) {
            request.header("Content-Type", "application/json").POST(HttpRequest.BodyPublishers.ofString(json));
        }
        return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }
}
