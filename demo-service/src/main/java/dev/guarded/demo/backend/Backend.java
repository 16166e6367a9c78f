package dev.guarded.demo.backend;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** One backend, which counts the requests since its mode was last set. */
final class Backend implements HttpHandler, AutoCloseable {

    private static final Executor AFTER_A_WHILE = CompletableFuture.delayedExecutor(3, TimeUnit.SECONDS);

    /** An overload begins after this many requests, so that a guard that had no calls yet first sees the usual latency. */
    private static final int BEFORE_OVERLOAD = 250;

    private final Function<HttpExchange, String> work;
    private final AtomicInteger requests = new AtomicInteger();
    private final Workers workers = new Workers();

    private volatile Mode mode = Mode.HEALTHY;

    Backend(String json) {
        this(request -> json);
    }

    /** It does the work whatever its mode, so that a failure is a reply that was lost. */
    Backend(Function<HttpExchange, String> work) {
        this.work = work;
    }

    Mode mode() {
        return mode;
    }

    int requests() {
        return requests.get();
    }

    void switchTo(Mode next) {
        mode = next;
        requests.set(0);
    }

    @Override
    public void handle(HttpExchange exchange) {
        int request = requests.incrementAndGet();
        String json = work.apply(exchange);
        switch (mode) {
            case HEALTHY -> send(exchange, 200, json);
            case FLAKY -> send(exchange, request % 3 == 0 ? 200 : 503, request % 3 == 0 ? json : "{}");
            case SLOW -> AFTER_A_WHILE.execute(() -> send(exchange, 200, json));
            case DOWN -> send(exchange, 503, "{}");
            case THROTTLING -> send(exchange, 429, "{}");
            case GARBAGE -> send(exchange, 200, "<html>Bad gateway</html>");
            case OVERLOADED -> {
                if (request <= BEFORE_OVERLOAD) {
                    send(exchange, 200, json);
                } else {
                    workers.serve(() -> send(exchange, 200, json), () -> send(exchange, 503, "{}"));
                }
            }
        }
    }

    @Override
    public void close() {
        workers.close();
    }

    private static void send(HttpExchange exchange, int status, String body) {
        byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
        exchange.getResponseHeaders().set("Content-Type", "application/json");
        if (status == 429) {
            exchange.getResponseHeaders().set("Retry-After", "1");
        }
        try (exchange) {
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        } catch (IOException callerGaveUp) {
            LoggerFactory.getLogger(Backend.class).debug("The caller did not wait for the answer", callerGaveUp);
        }
    }
}
