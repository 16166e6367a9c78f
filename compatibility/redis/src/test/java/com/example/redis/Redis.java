package com.example.redis;

import com.example.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import redis.clients.jedis.Jedis;

/** A Redis server on loopback, with a connection that puts it into the state that a test needs. */
final class Redis implements AutoCloseable {

    static final String HOST = "127.0.0.1";

    private final int port = ServerProcess.freePort();
    private final ServerProcess process;
    private final Jedis admin;

    Redis(Path folder, String options) throws IOException, InterruptedException {
        String command = "exec redis-server --save '' --bind " + HOST + " --port " + port + " " + options;
        process = new ServerProcess(folder, "Ready to accept connections", List.of("sh", "-c", command));
        admin = new Jedis(HOST, port);
    }

    int port() {
        return port;
    }

    Jedis admin() {
        return admin;
    }

    /** Runs commands whose words are separated by spaces, and which are separated by semicolons. */
    void run(String commands) {
        for (String command : commands.split("; ")) {
            List<String> words = List.of(command.split(" "));
            admin.sendCommand(words.get(0)::getBytes, words.stream().skip(1).toArray(String[]::new));
        }
    }

    @Override
    public void close() {
        try (process) {
            admin.close();
        }
    }
}
