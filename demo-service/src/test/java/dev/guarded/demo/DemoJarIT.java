package dev.guarded.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.web.client.RestClient;

/** Starts the packaged jar as the README does, and also in Spring's AOT mode, and follows the README's tour. */
class DemoJarIT {

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void servesGuardedCallsToAFailingBackend(boolean aot, @TempDir Path folder) throws Exception {
        Path log = folder.resolve("log");
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process demo = new ProcessBuilder(
                        java,
                        "-XX:TieredStopAtLevel=1",
                        "-Dspring.aot.enabled=" + aot,
                        "-jar",
                        "target/demo-service.jar",
                        "--server.port=0",
                        // A cold JVM on a busy machine needs longer than the demo's settings allow.
                        "--guarded.defaults.timeout=1m",
                        "--guarded.defaults.circuit-breaker.open-for=10s")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            await().atMost(Duration.ofMinutes(2))
                    .until(() -> Files.readString(log).contains("Started DemoApplication") || !demo.isAlive());
            assertThat(Files.readString(log))
                    .contains(
                            aot ? "Starting AOT-processed" : "Starting DemoApplication",
                            "Guarding 5 methods with 5 guards");
            Matcher port = Pattern.compile("started on port ([0-9]+)").matcher(Files.readString(log));
            assertThat(port.find()).isTrue();
            tour(RestClient.create("http://127.0.0.1:" + port.group(1)));
        } finally {
            demo.destroy();
            demo.waitFor();
        }
    }

    private static void tour(RestClient shop) {
        UnaryOperator<String> get = path -> shop.get().uri(path).retrieve().body(String.class);
        Consumer<String> mode = name ->
                shop.put().uri("/api/backends/inventory/" + name).retrieve().toBodilessEntity();
        get.apply("/api/recommendations/warm-up");

        mode.accept("flaky");
        assertThat(get.apply("/api/stock/kettle")).isEqualTo("{\"available\":12}");
        assertThat(get.apply("/api/backends/inventory")).contains("\"requests\":3");

        mode.accept("down");
        assertThat(Stream.generate(() -> get.apply("/api/stock/kettle")).limit(8))
                .containsOnly("{\"available\":null}");
        assertThat(get.apply("/api/backends/inventory")).contains("\"requests\":12", "\"breaker\":\"OPEN\"");
        assertThat(get.apply("/actuator/guardedconsole")).contains("Guarded console");

        mode.accept("healthy");
        await().atMost(Duration.ofSeconds(60))
                .until(() -> get.apply("/api/stock/kettle").contains("12")
                        && get.apply("/api/backends/inventory").contains("CLOSED"));
    }
}
