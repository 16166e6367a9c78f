package dev.guarded.benchmarks.load;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntSupplier;
import org.springframework.web.client.RestClientResponseException;

/** An HTTP server with a queue and a fixed number of workers. Like a real one, it serves requests whose callers have left. */
final class Backend implements AutoCloseable {

    private static final Duration CLIENT_TIMEOUT = Duration.ofSeconds(1);
    private static final int MAX_QUEUED = 100_000;

    private final HttpServer server;
    private final ExecutorService workers;
    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final HttpRequest request;
    private final AtomicLong requests = new AtomicLong();

    /** The behaviour gives a status, and takes as long as the work does. */
    Backend(int workerCount, IntSupplier behaviour) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        workers = new ThreadPoolExecutor(
                workerCount, workerCount, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(MAX_QUEUED));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 4096);
        server.setExecutor(workers);
        server.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(behaviour.getAsInt(), -1);
            }
        });
        server.start();
        request = HttpRequest.newBuilder(
                        URI.create("http://localhost:" + server.getAddress().getPort()))
                .timeout(CLIENT_TIMEOUT)
                .build();
    }

    /** Makes one request. Any status but 200 is thrown as Spring's clients throw it. */
    String call() throws IOException, InterruptedException {
        requests.incrementAndGet();
        return checked(http.send(request, HttpResponse.BodyHandlers.discarding()));
    }

    CompletableFuture<String> callAsync() {
        requests.incrementAndGet();
        return http.sendAsync(request, HttpResponse.BodyHandlers.discarding()).thenApply(Backend::checked);
    }

    long requests() {
        return requests.get();
    }

    @Override
    public void close() {
        workers.shutdownNow();
        server.stop(0);
    }

    private static String checked(HttpResponse<Void> response) {
        if (response.statusCode() != 200) {
            throw new RestClientResponseException(
                    "Status " + response.statusCode(), response.statusCode(), "", null, null, null);
        }
        return "ok";
    }
}
