package com.example.same;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.json.JsonParserFactory;

/** Runs the application in two JVMs, one of which lacks the starter's jars. What differs is what the manual lists. */
class WithAndWithoutTest {

    private static final Pattern PORT = Pattern.compile("Listening on ([0-9]+)\\R");
    private static final Pattern EXCEPTION = Pattern.compile("\"type\":\"(\\w+Exception)\",\"value\":\"(\\w+)\"");
    private static final String RESILIENCE4J_ENDPOINTS =
            "(circuitbreaker|bulkhead|ratelimiter|retr|timelimiter|timer|threadpool|stream).*";

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"servlet, true", "reactive, false"})
    void theStarterTakesNothingAway(String stack, boolean ownResilience4j) throws Exception {
        Observed without = observe(
                stack, ownResilience4j, ownResilience4j ? ".*/dev/guarded/.*" : ".*/(dev/guarded|resilience4j)/.*");
        Observed with = observe(stack, ownResilience4j, "");

        assertThat(without.answers()).anyMatch(answer -> answer.contains("Sorry: 500"));
        assertThat(with.answers()).containsExactlyElementsOf(without.answers());
        assertThat(without.events())
                .contains(
                        "NullPointerException bug",
                        "IllegalStateException logged",
                        "UnsupportedOperationException captured");
        assertThat(with.events()).containsExactlyInAnyOrderElementsOf(without.events());
        assertThat(with.errorsLogged()).isPositive().isEqualTo(without.errorsLogged());
        assertThat(with.endpoints())
                .containsAll(without.endpoints())
                .filteredOn(endpoint -> !without.endpoints().contains(endpoint))
                .contains("guarded", "guardedconsole")
                .allMatch(added ->
                        added.startsWith("guarded") || (!ownResilience4j && added.matches(RESILIENCE4J_ENDPOINTS)));
    }

    private Observed observe(String stack, boolean ownResilience4j, String jarsLeftOut) throws Exception {
        List<String> events = new CopyOnWriteArrayList<>();
        HttpServer sentry = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        sentry.createContext("/", exchange -> {
            Matcher exception = EXCEPTION.matcher(
                    new String(new GZIPInputStream(exchange.getRequestBody()).readAllBytes(), StandardCharsets.UTF_8));
            if (exception.find()) {
                events.add(exception.group(1) + " " + exception.group(2));
            }
            exchange.sendResponseHeaders(200, -1);
            exchange.close();
        });
        sentry.start();
        Path log = Files.createTempFile(folder, stack, ".log");
        Process process = start(
                log,
                jarsLeftOut,
                "--spring.main.web-application-type=" + stack,
                "--sentry.dsn=http://key@127.0.0.1:" + sentry.getAddress().getPort() + "/1",
                ownResilience4j ? "--resilience4j.circuitbreaker.instances.own.sliding-window-size=5" : "--unused");
        try {
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> !process.isAlive()
                            || PORT.matcher(Files.readString(log)).find());
            Matcher port = PORT.matcher(Files.readString(log));
            assertThat(port.find()).as(Files.readString(log)).isTrue();
            URI base = URI.create("http://127.0.0.1:" + port.group(1));
            List<String> answers = answersOf(base, ownResilience4j);
            String links =
                    send(HttpRequest.newBuilder(base.resolve("/actuator"))).body();
            process.getOutputStream().close();
            assertThat(process.waitFor()).isZero();
            return new Observed(
                    answers,
                    ((Map<?, ?>) JsonParserFactory.getJsonParser()
                                    .parseMap(links)
                                    .get("_links"))
                            .keySet().stream().map(String::valueOf).toList(),
                    events,
                    Files.readAllLines(log).stream()
                            .filter(line -> line.contains(" ERROR "))
                            .count());
        } finally {
            process.destroyForcibly();
            sentry.stop(0);
        }
    }

    private static Process start(Path log, String jarsLeftOut, String... arguments) throws IOException {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> !entry.replace('\\', '/').matches(jarsLeftOut))
                .collect(Collectors.joining(File.pathSeparator));
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                classPath,
                Application.class.getName(),
                "--server.port=0",
                "--server.address=127.0.0.1",
                "--management.endpoints.web.exposure.include=*",
                "--management.health.diskspace.enabled=false"));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
    }

    private List<String> answersOf(URI base, boolean ownResilience4j) {
        List<HttpRequest.Builder> requests = new ArrayList<>();
        for (String path : List.of(
                "/ok?count=1",
                "/ok?count=x",
                "/missing",
                "/fail/bug",
                "/fail/network",
                "/fail/cancelled",
                "/fail/handled",
                "/fail/gone",
                "/fail/logged",
                "/fail/captured",
                "/actuator/health")) {
            Stream.of("application/json", "text/html")
                    .forEach(type -> requests.add(
                            HttpRequest.newBuilder(base.resolve(path)).header("Accept", type)));
        }
        if (ownResilience4j) {
            requests.add(HttpRequest.newBuilder(base.resolve("/actuator/circuitbreakers/own"))
                    .header("Content-Type", "application/json")
                    .POST(HttpRequest.BodyPublishers.ofString("{\"updateState\":\"FORCE_OPEN\"}")));
            requests.add(HttpRequest.newBuilder(base.resolve("/actuator/circuitbreakers")));
        }
        return requests.stream()
                .map(this::send)
                .map(WithAndWithoutTest::describe)
                .toList();
    }

    private HttpResponse<String> send(HttpRequest.Builder request) {
        return http.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    private static String describe(HttpResponse<String> response) {
        Map<String, List<String>> headers = new TreeMap<>(response.headers().map());
        headers.keySet().removeAll(List.of("date", "content-length"));
        return response.uri().getPath() + " " + response.statusCode() + " " + headers + " "
                + response.body().replaceAll("\"(timestamp|requestId)\":\"[^\"]*\"", "");
    }

    private record Observed(List<String> answers, List<String> endpoints, List<String> events, long errorsLogged) {}
}
