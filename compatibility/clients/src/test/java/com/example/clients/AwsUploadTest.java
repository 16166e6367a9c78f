package com.example.clients;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.loopback.LoopbackServer;
import com.sun.net.httpserver.HttpServer;
import dev.guarded.Guarded;
import dev.guarded.autoconfigure.GuardedAutoConfiguration;
import dev.guarded.autoconfigure.advice.AdviceAutoConfiguration;
import dev.guarded.autoconfigure.report.ReportingAutoConfiguration;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** An upload to S3 is repeated only if its body can be read again. */
class AwsUploadTest {

    private static final String CONTENT = "an invoice";

    private static ConfigurableApplicationContext application;

    @TempDir
    Path directory;

    @BeforeAll
    static void start() {
        application = new SpringApplicationBuilder(GuardsOnly.class, Archive.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "guarded.defaults.retry.initial-delay=1ms",
                        "guarded.defaults.circuit-breaker.enabled=false",
                        "guarded.defaults.retry.budget.enabled=false")
                .run();
    }

    @AfterAll
    static void stop() {
        application.close();
    }

    @Test
    void aStreamIsSentOnce() throws IOException {
        try (InputStream stream = Files.newInputStream(file())) {
            assertThat(uploadsOf(RequestBody.fromInputStream(stream, CONTENT.length())))
                    .containsExactly(CONTENT);
        }
    }

    @Test
    void soIsOneThatSupportsMarks() throws IOException {
        RequestBody body =
                RequestBody.fromInputStream(new ByteArrayInputStream(CONTENT.getBytes(UTF_8)), CONTENT.length());

        assertThat(uploadsOf(body)).containsExactly(CONTENT);
    }

    @Test
    void aFileIsSentWholeByEachAttempt() throws IOException {
        assertThat(uploadsOf(RequestBody.fromFile(file()))).containsExactly(CONTENT, CONTENT, CONTENT);
    }

    @Test
    void soAreBytes() throws IOException {
        assertThat(uploadsOf(RequestBody.fromBytes(CONTENT.getBytes(UTF_8))))
                .containsExactly(CONTENT, CONTENT, CONTENT);
    }

    private Path file() throws IOException {
        return Files.writeString(directory.resolve("invoice"), CONTENT);
    }

    /** Returns what a server got that reads each upload and then fails. */
    private static List<String> uploadsOf(RequestBody body) throws IOException {
        List<String> uploads = new CopyOnWriteArrayList<>();
        HttpServer server = HttpServer.create(new InetSocketAddress(LoopbackServer.HOST, 0), 0);
        server.createContext("/", exchange -> {
            // The content follows the line with its chunk's size and signature.
            uploads.add(new String(exchange.getRequestBody().readAllBytes(), UTF_8).split("\r\n")[1]);
            exchange.sendResponseHeaders(500, -1);
            exchange.close();
        });
        server.start();
        try (S3Client s3 = AwsTest.local(
                S3Client.builder().forcePathStyle(true).httpClientBuilder(AwsTest.apache()),
                server.getAddress().getPort(),
                AwsTest.NO_RETRIES)) {
            assertThatThrownBy(() -> application.getBean(Archive.class).put(s3, body))
                    .isInstanceOf(S3Exception.class);
        } finally {
            server.stop(0);
        }
        return uploads;
    }

    static class Archive {

        @Guarded("archive")
        public void put(S3Client s3, RequestBody body) {
            s3.putObject(request -> request.bucket("files").key("invoice"), body);
        }
    }

    /** Boot's own auto-configurations would connect the other clients to their default addresses. */
    @ImportAutoConfiguration({
        GuardedAutoConfiguration.class,
        AdviceAutoConfiguration.class,
        ReportingAutoConfiguration.class
    })
    static class GuardsOnly {}
}
