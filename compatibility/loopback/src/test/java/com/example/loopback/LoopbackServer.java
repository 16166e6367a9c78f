package com.example.loopback;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** Holds a conversation with each client that connects, and hangs up when it ends. */
public final class LoopbackServer implements AutoCloseable {

    public static final String HOST = "127.0.0.1";

    private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName(HOST));
    private final List<Socket> clients = new CopyOnWriteArrayList<>();

    public LoopbackServer(Conversation conversation) throws IOException {
        inBackground(() -> {
            while (!server.isClosed()) {
                Socket client = server.accept();
                client.setTcpNoDelay(true);
                clients.add(client);
                inBackground(() -> {
                    try (client) {
                        conversation.hold(
                                new DataInputStream(client.getInputStream()),
                                new DataOutputStream(client.getOutputStream()));
                    }
                });
            }
        });
    }

    /** Reserves a port on which nothing listens. */
    public static Socket refusing() throws IOException {
        Socket reserved = new Socket();
        reserved.bind(new InetSocketAddress(HOST, 0));
        return reserved;
    }

    public int port() {
        return server.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        server.close();
        for (Socket client : clients) {
            client.close();
        }
    }

    private static void inBackground(SocketTask task) {
        Thread thread = new Thread(() -> {
            try {
                task.run();
            } catch (IOException closed) {
                // One side has hung up.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }

    /** What the server says on one connection. */
    public interface Conversation {
        void hold(DataInputStream in, DataOutputStream out) throws IOException;
    }

    private interface SocketTask {
        void run() throws IOException;
    }
}
