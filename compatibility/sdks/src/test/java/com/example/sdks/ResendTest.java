package com.example.sdks;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.loopback.LoopbackServer;
import dev.guarded.Guards;
import dev.guarded.autoconfigure.GuardedAutoConfiguration;
import dev.guarded.autoconfigure.report.ReportingAutoConfiguration;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.RequestBody;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** With {@code idempotent = false}, a refused connection is proof only if the client sent nothing before it. */
class ResendTest {

    private static ConfigurableApplicationContext context;

    private final OkHttpClient okHttp = new OkHttpClient();
    private final AtomicInteger attempts = new AtomicInteger();

    @BeforeAll
    static void start() {
        context = new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "guarded.defaults.retry.idempotent=false",
                        "guarded.defaults.retry.initial-delay=1ms",
                        "guarded.defaults.circuit-breaker.enabled=false")
                .run();
    }

    @AfterAll
    static void stop() {
        context.close();
    }

    @Test
    void aPostThatWasCutIsNotRepeatedThoughItsResendWasRefused() throws Exception {
        try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName(LoopbackServer.HOST))) {
            FutureTask<List<String>> received = new FutureTask<>(() -> answerOneAndCutTheNext(listener));
            new Thread(received).start();
            // OkHttp resends a request that fails on a connection from its pool.
            post(listener.getLocalPort(), "/carts");

            assertThatThrownBy(() -> charge(listener.getLocalPort())).isInstanceOf(ConnectException.class);

            assertThat(received.get()).containsExactly("POST /carts HTTP/1.1", "POST /charges HTTP/1.1");
            assertThat(attempts).hasValue(1);
        }
    }

    @Test
    void aPostThatWasOnlyRefusedIsRepeated() throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            assertThatThrownBy(() -> charge(absent.getLocalPort())).isInstanceOf(ConnectException.class);

            assertThat(attempts).hasValue(3);
        }
    }

    private void charge(int port) throws IOException {
        context.getBean(Guards.class).get("payments").run(() -> {
            attempts.incrementAndGet();
            post(port, "/charges");
        });
    }

    private void post(int port, String path) throws IOException {
        okHttp.newCall(new Request.Builder()
                        .url("http://" + LoopbackServer.HOST + ":" + port + path)
                        .post(RequestBody.create(new byte[0]))
                        .build())
                .execute()
                .close();
    }

    private static List<String> answerOneAndCutTheNext(ServerSocket listener) throws IOException {
        try (Socket client = listener.accept()) {
            listener.close();
            BufferedReader in = new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII));
            String first = readRequest(in);
            client.getOutputStream().write("HTTP/1.1 204 No Content\r\n\r\n".getBytes(US_ASCII));
            return List.of(first, readRequest(in));
        }
    }

    private static String readRequest(BufferedReader in) {
        return in.lines().takeWhile(line -> !line.isEmpty()).toList().get(0);
    }

    /** Boot's own auto-configuration would connect the store clients to their default ports. */
    @ImportAutoConfiguration({GuardedAutoConfiguration.class, ReportingAutoConfiguration.class})
    static class Application {}
}
