package com.example.servers;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A server that runs as a child process until it is closed. */
public final class ServerProcess implements AutoCloseable {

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

    public static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return socket.getLocalPort();
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
