package com.example.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The JDK's clients read their switches once, so each request is sent from a JVM of its own. */
class JdkRetriesTest {

    private static final String NO_SWITCH = "-Dunrelated=true";
    private static final String NO_RECONNECT = "-Djdk.httpclient.disableRetryConnect=true";

    @ParameterizedTest
    @CsvSource({NO_SWITCH + ",2", NO_RECONNECT + ",1"})
    void httpClientConnectsAgainUnlessToldNotTo(String option, int connects) throws Exception {
        try (Socket refusing = new Socket()) {
            refusing.bind(new InetSocketAddress("127.0.0.1", 0));

            // No server sees a refused connection, so the client's own log is the witness.
            List<String> log = send(option, "POST", "http://127.0.0.1:" + refusing.getLocalPort());

            assertThat(log)
                    .filteredOn(line -> line.contains("initiating connect"))
                    .hasSize(connects);
        }
    }

    @ParameterizedTest
    @CsvSource({
        NO_SWITCH + ",POST,1",
        NO_RECONNECT + ",GET,2",
        NO_SWITCH + ",URLConnection,2",
        "-Dsun.net.http.retryPost=false,URLConnection,1"
    })
    void aRequestThatGetsNoReplyArrivesThisOften(String option, String kind, int requests) throws Exception {
        try (Backend backend = new Backend()) {
            backend.answers(Backend.NO_REPLY, Map.of());

            List<String> log = send(option, kind, backend.url());

            assertThat(backend.requests).as("%s", log).hasValue(requests);
        }
    }

    private static List<String> send(String option, String kind, String url) throws Exception {
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        Path classes = Path.of(
                Sender.class.getProtectionDomain().getCodeSource().getLocation().toURI());
        Process sender = new ProcessBuilder(
                        java.toString(),
                        option,
                        "-Djdk.internal.httpclient.debug=true",
                        "-cp",
                        classes.toString(),
                        Sender.class.getName(),
                        kind,
                        url)
                .redirectErrorStream(true)
                .start();
        try {
            return new String(sender.getInputStream().readAllBytes(), UTF_8)
                    .lines()
                    .toList();
        } finally {
            sender.destroyForcibly();
        }
    }

    static final class Sender {

        private Sender() {}

        public static void main(String[] arguments) throws IOException, InterruptedException {
            String kind = arguments[0];
            URI uri = URI.create(arguments[1]);
            if (kind.equals("URLConnection")) {
                URLConnection post = uri.toURL().openConnection(Proxy.NO_PROXY);
                post.setDoOutput(true);
                post.getOutputStream().write('x');
                post.getInputStream().close();
            } else {
                HttpRequest request = HttpRequest.newBuilder(uri)
                        .method(kind, HttpRequest.BodyPublishers.noBody())
                        .build();
                HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.discarding());
            }
        }
    }
}
