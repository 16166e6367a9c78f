package dev.guarded.demo.backend;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.stereotype.Component;
import org.springframework.web.util.UriComponentsBuilder;

/** Serves all the backends on one free loopback port. */
@Component
public final class Backends implements AutoCloseable {

    private final Map<String, Backend> byName = new LinkedHashMap<>();
    private final HttpServer server;

    Backends() throws IOException {
        byName.put("prices", new Backend("{\"amount\":49.0,\"currency\":\"EUR\"}"));
        byName.put("inventory", new Backend("{\"available\":12}"));
        byName.put("reviews", new Backend("{\"stars\":4.5,\"count\":128}"));
        byName.put("recommendations", new Backend("[\"Burr grinder\",\"Paper filters\",\"Glass server\"]"));
        byName.put("payments", new Backend(new Charges()::charge));
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        byName.forEach((name, backend) -> server.createContext("/" + name, backend));
        server.start();
    }

    /** Returns the URL under which each backend has its name as a path. */
    public URI url() {
        return UriComponentsBuilder.fromUriString("http://localhost")
                .port(server.getAddress().getPort())
                .build()
                .toUri();
    }

    Map<String, Backend> byName() {
        return byName;
    }

    @Override
    public void close() {
        server.stop(0);
        byName.values().forEach(Backend::close);
    }
}
