package com.example.postgresql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/** Forwards connections to a port on loopback, and cuts the next one that sends a given text. */
final class CuttingProxy implements AutoCloseable {

    private final InetAddress loopback = InetAddress.getByName("127.0.0.1");
    private final ServerSocket listener = new ServerSocket(0, 50, loopback);
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final AtomicReference<Cut> next = new AtomicReference<>();

    CuttingProxy(int target) throws IOException {
        threads.submit(() -> {
            while (!listener.isClosed()) {
                Socket client = listener.accept();
                threads.submit(() -> connect(client, target));
            }
            return null;
        });
    }

    int port() {
        return listener.getLocalPort();
    }

    /** Cuts once: before the server gets the text or, if it is to be delivered, as soon as the server replies. */
    void cutAt(String text, boolean delivered) {
        next.set(new Cut(text, delivered));
    }

    boolean hasCut() {
        return next.get() == null;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        threads.shutdownNow();
    }

    private Void connect(Socket client, int target) throws IOException {
        try (client;
                Socket server = new Socket(loopback, target)) {
            AtomicBoolean dropReply = new AtomicBoolean();
            threads.submit(() -> forward(server, client, reply -> !dropReply.get()));
            return forward(client, server, request -> {
                Cut cut = next.get();
                if (cut == null || !request.contains(cut.text()) || !next.compareAndSet(cut, null)) {
                    return true;
                }
                dropReply.set(true);
                return cut.delivered();
            });
        }
    }

    private static Void forward(Socket from, Socket to, Predicate<String> passes) throws IOException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[16_384];
            int length = from.getInputStream().read(buffer);
            while (length > 0 && passes.test(new String(buffer, 0, length, ISO_8859_1))) {
                to.getOutputStream().write(buffer, 0, length);
                length = from.getInputStream().read(buffer);
            }
            return null;
        }
    }

    private record Cut(String text, boolean delivered) {}
}
