package dev.guarded.benchmarks.load;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.web.client.RestClientResponseException;

/** Requests one path of a server on loopback. Any status but 200 is thrown as Spring's clients throw it. */
final class Client {

    static final Duration TIMEOUT = Duration.ofSeconds(1);

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpRequest request;
    private final AtomicLong requests = new AtomicLong();

    Client(int port, String path, @Nullable Duration timeout) {
        HttpRequest.Builder builder = HttpRequest.newBuilder(URI.create("http://localhost:" + port + path));
        request = (timeout == null ? builder : builder.timeout(timeout)).build();
    }

    String call() throws IOException, InterruptedException {
        requests.incrementAndGet();
        return checked(http.send(request, HttpResponse.BodyHandlers.discarding()));
    }

    CompletableFuture<String> callAsync() {
        requests.incrementAndGet();
        return http.sendAsync(request, HttpResponse.BodyHandlers.discarding()).thenApply(Client::checked);
    }

    long requests() {
        return requests.get();
    }

    private static String checked(HttpResponse<Void> response) {
        if (response.statusCode() != 200) {
            HttpHeaders headers = new HttpHeaders();
            response.headers().map().forEach(headers::addAll);
            throw new RestClientResponseException(
                    "Status " + response.statusCode(), response.statusCode(), "", headers, null, null);
        }
        return "ok";
    }
}
