package com.example.servers;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** A server that runs as a child process until it is closed. */
public final class ServerProcess implements AutoCloseable {

    /** The system hands out only higher ports, so no connection takes one before its server starts or after it dies. */
    private static final int FIRST_PORT = 12_000;

    private static final int PORTS = 20_000;
    private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORTS));

    private final Process process;

    /** Starts the command in a folder, and returns once it has printed that it is ready. */
    public ServerProcess(Path folder, String ready, List<String> command) throws IOException, InterruptedException {
        Path output = Files.createTempFile(folder, "output", ".log");
        process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        for (int waits = 0; ; waits++) {
            boolean starting = process.isAlive() && waits < 3000;
            if (Files.readString(output).contains(ready)) {
                return;
            }
            if (!starting) {
                close();
                throw new IllegalStateException(command + " did not start: " + Files.readString(output));
            }
            Thread.sleep(20);
        }
    }

    /** Returns a port that nothing listens on, and another one each time. */
    public static int freePort() throws IOException {
        for (int tries = 0; tries < PORTS; tries++) {
            int port = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
            if (isFree(port)) {
                return port;
            }
        }
        throw new BindException("No port is free.");
    }

    private static boolean isFree(int port) throws IOException {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getByName("127.0.0.1"))) {
            return socket.isBound();
        } catch (BindException taken) {
            return false;
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
