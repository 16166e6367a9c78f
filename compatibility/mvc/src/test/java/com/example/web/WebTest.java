package com.example.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.Failure;
import dev.guarded.Guarded;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.HttpHeaders;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClientResponseException;

/** Runs on whichever web stack the module has. */
class WebTest {

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @Test
    void failuresBecomeProblemDetailsFallbacksAreMarkedAndBrowsersCanReport() throws Exception {
        String errorSettings =
                SpringBootVersion.getVersion().startsWith("3.") ? "--server.error." : "--spring.web.error.";
        try (ConfigurableApplicationContext context = SpringApplication.run(
                Application.class,
                "--server.port=0",
                // Reactor Netty can stop reading a connection that is reused.
                "--server.netty.max-keep-alive-requests=1",
                "--spring.reactor.context-propagation=auto",
                "--server.address=127.0.0.1",
                errorSettings + "include-message=always",
                "--guarded.web.degraded-header=true",
                "--guarded.web.browser-errors.enabled=true")) {
            URI base = URI.create("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"));

            HttpResponse<String> failed = send(HttpRequest.newBuilder(base.resolve("/failing")));
            HttpResponse<String> degraded = send(HttpRequest.newBuilder(base.resolve("/degraded")));
            HttpResponse<String> posted = send(HttpRequest.newBuilder(base.resolve("/api/errors"))
                    .POST(HttpRequest.BodyPublishers.ofString("{\"message\":\"x\"}")));
            HttpResponse<String> refused = send(
                    HttpRequest.newBuilder(base.resolve("/api/errors")).POST(HttpRequest.BodyPublishers.ofString("{")));

            assertThat(failed.statusCode()).isEqualTo(503);
            assertThat(failed.headers().firstValue("Retry-After")).contains("60");
            assertThat(failed.body()).contains("\"errorId\"", "\"category\":\"THROTTLED\"", "token=[redacted]");
            assertThat(degraded.body()).isEqualTo("fallback after 3");
            assertThat(degraded.headers().firstValue("Guarded-Degraded")).contains("prices");
            assertThat(List.of(posted.statusCode(), refused.statusCode())).containsExactly(202, 400);
        }
    }

    private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
        return http.send(request.build(), HttpResponse.BodyHandlers.ofString());
    }

    @RestController
    @EnableAutoConfiguration
    static class Application {

        @Guarded
        @GetMapping("/failing")
        CompletableFuture<String> failing() {
            HttpHeaders headers = new HttpHeaders();
            headers.add("Retry-After", "60");
            return CompletableFuture.failedFuture(
                    new RestClientResponseException("token=abc", 429, "", headers, null, null));
        }

        @Guarded(value = "prices", fallback = "instead")
        @GetMapping("/degraded")
        CompletableFuture<ResponseEntity<String>> degraded() {
            return CompletableFuture.completedFuture(ResponseEntity.status(503).build());
        }

        ResponseEntity<String> instead(Failure failure) {
            return ResponseEntity.ok("fallback after " + failure.attempts());
        }
    }
}
