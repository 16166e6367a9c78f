package com.example.sdks;

import com.example.loopback.LoopbackServer;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A server on loopback that gives one answer to every request. */
final class Backend implements AutoCloseable {

    static final int NO_REPLY = 0;

    final AtomicInteger requests = new AtomicInteger();

    private final HttpServer server = HttpServer.create(new InetSocketAddress(LoopbackServer.HOST, 0), 0);

    Backend(int status, String type, String body) throws IOException {
        this(status, type, body, Map.of());
    }

    Backend(int status, String type, String body, Map<String, String> headers) throws IOException {
        server.createContext("/", exchange -> {
            exchange.getRequestBody().readAllBytes();
            requests.incrementAndGet();
            if (status != NO_REPLY) {
                byte[] bytes = body.getBytes(StandardCharsets.UTF_8);
                headers.forEach(exchange.getResponseHeaders()::add);
                exchange.getResponseHeaders().add("Content-Type", type);
                exchange.sendResponseHeaders(status, bytes.length);
                exchange.getResponseBody().write(bytes);
            }
            exchange.close();
        });
        server.start();
    }

    String url() {
        return "http://" + LoopbackServer.HOST + ":" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
