package com.example.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.openai.client.okhttp.OpenAIOkHttpClient;
import feign.Feign;
import feign.RequestLine;
import feign.Retryer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import org.apache.hc.client5.http.classic.methods.HttpPost;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.http.client.methods.HttpGet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import reactor.core.publisher.Mono;

/** Each client that repeats a request by itself, with and without the switch that the manual gives. */
class OwnRetriesTest {

    static Stream<Switch> switches() {
        return Stream.of(
                new Switch("Apache 5", 503, 2, (url, off) -> {
                    HttpClientBuilder builder = HttpClients.custom();
                    (off ? builder.disableAutomaticRetries() : builder)
                            .build()
                            .execute(new HttpPost(url), response -> "");
                }),
                new Switch("Apache 4", Backend.NO_REPLY, 4, (url, off) -> {
                    var builder = org.apache.http.impl.client.HttpClients.custom();
                    (off ? builder.disableAutomaticRetries() : builder)
                            .build()
                            .execute(new HttpGet(url))
                            .close();
                }),
                new Switch(
                        "OkHttp",
                        408,
                        2,
                        (url, off) -> new OkHttpClient.Builder()
                                .retryOnConnectionFailure(!off)
                                .build()
                                .newCall(new Request.Builder().url(url).build())
                                .execute()
                                .close()),
                new Switch("Feign", Backend.NO_REPLY, 5, (url, off) -> {
                    Feign.Builder builder = Feign.builder();
                    (off ? builder.retryer(Retryer.NEVER_RETRY) : builder)
                            .target(Stock.class, url)
                            .reserve("x");
                }),
                new Switch("OpenAI", 503, 3, (url, off) -> {
                    var builder = OpenAIOkHttpClient.builder()
                            .baseUrl(url)
                            .apiKey("dummy")
                            .timeout(Duration.ofSeconds(20));
                    (off ? builder.maxRetries(0) : builder).build().models().list();
                }),
                new Switch("HttpURLConnection", Backend.NO_REPLY, 2, OwnRetriesTest::postWithUrlConnection));
    }

    @ParameterizedTest
    @MethodSource("switches")
    void theSwitchLeavesOneRequest(Switch client) throws IOException {
        try (Backend backend = new Backend()) {
            backend.answers(client.status(), Map.of());
            Throwable byDefault = catchThrowable(() -> client.request().send(backend.url(), false));
            assertThat(backend.requests)
                    .as("by default, ending in %s", byDefault)
                    .hasValue(client.requests());

            backend.answers(client.status(), Map.of());
            Throwable switchedOff = catchThrowable(() -> client.request().send(backend.url(), true));
            assertThat(backend.requests)
                    .as("switched off, ending in %s", switchedOff)
                    .hasValue(1);
        }
    }

    @Test
    void okHttpsSwitchLeavesTheRetryOfA503ThatAsksForNoWait() throws IOException {
        try (Backend backend = new Backend()) {
            backend.answers(503, Map.of("Retry-After", "0"));

            new OkHttpClient.Builder()
                    .retryOnConnectionFailure(false)
                    .build()
                    .newCall(new Request.Builder().url(backend.url()).build())
                    .execute()
                    .close();

            assertThat(backend.requests).hasValue(2);
        }
    }

    @ParameterizedTest
    @CsvSource({"false,2", "true,1"})
    void reactorNettyRepeatsARequestThatIsResetBeforeItsHeaders(boolean off, int expected) throws IOException {
        AtomicInteger tries = new AtomicInteger();
        try (Backend backend = new Backend()) {
            // A server cannot time its reset to precede the headers, so the channel is handed the error of one.
            var call = reactor.netty.http.client.HttpClient.create()
                    .disableRetry(off)
                    .post()
                    .uri(backend.url())
                    .send((request, out) -> {
                        tries.incrementAndGet();
                        out.withConnection(connection -> connection
                                .channel()
                                .pipeline()
                                .fireExceptionCaught(new IOException("Connection reset by peer")));
                        return Mono.never();
                    });

            Throwable failure = catchThrowable(call.response()::block);

            assertThat(tries).as("ending in %s", failure).hasValue(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({"GET,0", "POST,0", "GET,503", "POST,408"})
    void jettyRepeatsNoRequestThatArrived(String method, int status) throws Exception {
        var jetty = new org.eclipse.jetty.client.HttpClient();
        jetty.start();
        try (Backend backend = new Backend()) {
            backend.answers(status, Map.of("Retry-After", "0"));

            catchThrowable(jetty.newRequest(backend.url()).method(method)::send);

            assertThat(backend.requests).hasValue(1);
        } finally {
            jetty.stop();
        }
    }

    private static void postWithUrlConnection(String url, boolean streamed) throws IOException {
        HttpURLConnection connection =
                (HttpURLConnection) URI.create(url).toURL().openConnection();
        connection.setDoOutput(true);
        if (streamed) {
            connection.setFixedLengthStreamingMode(1);
        }
        connection.getOutputStream().write("x".getBytes(StandardCharsets.UTF_8));
        connection.getResponseCode();
    }

    interface Sending {
        void send(String url, boolean switchedOff) throws IOException;
    }

    record Switch(String name, int status, int requests, Sending request) {

        @Override
        public String toString() {
            return name;
        }
    }

    interface Stock {
        @RequestLine("POST")
        String reserve(String body);
    }
}
