package com.example.released;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;

/** An empty Redis server on loopback. */
final class Redis implements AutoCloseable {

    private final int port;
    private final Child server;

    Redis() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        server = new Child(
                "redis",
                List.of(
                        "redis-server",
                        "--bind",
                        "127.0.0.1",
                        "--port",
                        String.valueOf(port),
                        "--save",
                        "",
                        "--dir",
                        "target"));
        server.awaitStart(() -> server.output().contains("Ready to accept connections"));
    }

    /** Returns the properties that make a replica join the fleet on this server. */
    List<String> fleet() {
        return List.of("guarded.fleet.enabled=true", "spring.data.redis.port=" + port);
    }

    @Override
    public void close() {
        server.close();
    }
}
