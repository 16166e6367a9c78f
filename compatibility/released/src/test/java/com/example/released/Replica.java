package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.shop.Shop;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The shop in a JVM of its own, on the jars of one build. */
final class Replica implements AutoCloseable {

    private static final ObjectMapper JSON = new ObjectMapper();
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final Child jvm;
    private final String address;

    /** Each property is written as {@code name=value}. */
    Replica(Build build, List<String> properties) throws IOException {
        Path portFile = Files.createTempFile(Path.of("target"), "port-", "");
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                "target/classes" + File.pathSeparator + String.join(File.pathSeparator, build.classpath()),
                Shop.class.getName(),
                "--shop.port-file=" + portFile));
        properties.forEach(property -> command.add("--" + property));
        jvm = new Child(build.name().toLowerCase(Locale.ROOT), command);
        jvm.awaitStart(() -> Files.size(portFile) > 0);
        address = "http://127.0.0.1:" + Files.readString(portFile);
    }

    HttpResponse<String> get(String path) {
        return send(request(path));
    }

    HttpResponse<String> post(String path, Map<String, String> fields) {
        return send(request(path)
                .header("Content-Type", "application/json")
                .POST(HttpRequest.BodyPublishers.ofString(
                        JSON.valueToTree(fields).toString())));
    }

    /** Returns the body of an answer that must be a 200. */
    String text(String path) {
        return bodyOf(get(path));
    }

    JsonNode json(String path) throws IOException {
        return JSON.readTree(text(path));
    }

    /** Gives an operator's command, which must be accepted. */
    JsonNode order(String guard, Map<String, String> command) throws IOException {
        return JSON.readTree(bodyOf(post("/actuator/guarded/" + guard, command)));
    }

    /** Calls a guard, so that it exists, and returns its effective policy. */
    JsonNode policyOf(String guard) throws IOException {
        get("/healthy/" + guard);
        return json("/actuator/guarded/" + guard).path("policy");
    }

    void awaitFleet() {
        await("the connection to Redis")
                .atMost(Duration.ofSeconds(30))
                .until(() -> json("/actuator/guarded").at("/fleet/connected").asBoolean());
    }

    @Override
    public void close() {
        jvm.close();
    }

    private HttpRequest.Builder request(String path) {
        return HttpRequest.newBuilder(URI.create(address + path)).timeout(Duration.ofMinutes(1));
    }

    private static HttpResponse<String> send(HttpRequest.Builder request) {
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
    }

    private static String bodyOf(HttpResponse<String> response) {
        assertThat(response.statusCode())
                .as("%s answered %s", response.uri().getPath(), response.body())
                .isEqualTo(200);
        return response.body();
    }
}
