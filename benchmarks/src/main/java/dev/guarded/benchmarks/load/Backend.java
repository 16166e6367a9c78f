package dev.guarded.benchmarks.load;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** An HTTP server with a queue and a fixed number of workers. Like a real one, it serves requests whose callers have left. */
final class Backend implements AutoCloseable {

    private static final int MAX_QUEUED = 100_000;

    private final HttpServer server;
    private final ExecutorService workers;
    private final Client client;

    /** The behaviour gives a status, and takes as long as the work does. */
    Backend(int workerCount, IntSupplier behaviour) throws IOException {
        this(workerCount, Client.TIMEOUT, behaviour);
    }

    Backend(int workerCount, @Nullable Duration clientTimeout, IntSupplier behaviour) throws IOException {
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
        client = new Client(server.getAddress().getPort(), "/", clientTimeout);
    }

    /** Makes one request. Any status but 200 is thrown as Spring's clients throw it. */
    String call() throws IOException, InterruptedException {
        return client.call();
    }

    CompletableFuture<String> callAsync() {
        return client.callAsync();
    }

    long requests() {
        return client.requests();
    }

    @Override
    public void close() {
        workers.shutdownNow();
        server.stop(0);
    }
}
