package com.example.failover;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.servers.ServerProcess;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A Redis server or sentinel on loopback, behind a password. */
final class Node implements AutoCloseable {

    static final String HOST = "127.0.0.1";
    static final String PASSWORD = "S3CRET-right";

    /** The ACL rights that the documentation asks for. */
    static final String RIGHTS = "~guarded:v1:* +@connection +eval +type +time +get +set +psetex +del +pexpire"
            + " +hget +hgetall +hset +hdel +zadd +zrem +zrangebyscore";

    private final int port = ServerProcess.freePort();
    private final ServerProcess process;
    private boolean alive = true;

    private Node(Path parent, String flags, String ready, String settings) throws IOException, InterruptedException {
        Path folder = Files.createTempDirectory(parent, "node");
        Files.writeString(
                folder.resolve("redis.conf"),
                "bind %s\nport %d\nrequirepass %s\n%s\n".formatted(HOST, port, PASSWORD, settings));
        process = new ServerProcess(folder, ready, List.of(("redis-server redis.conf" + flags).split(" ")));
    }

    static Node server(Path folder, String... settings) throws IOException, InterruptedException {
        String common = "save \"\"\nrepl-diskless-sync-delay 0\nmasterauth " + PASSWORD + "\n";
        return new Node(folder, "", "Ready to accept connections", common + String.join("\n", settings));
    }

    static Node sentinel(Path folder, String... settings) throws IOException, InterruptedException {
        return new Node(folder, " --sentinel", "+monitor", String.join("\n", settings));
    }

    int port() {
        return port;
    }

    String address() {
        return HOST + ":" + port;
    }

    boolean isAlive() {
        return alive;
    }

    boolean isInSync() {
        return run("info replication").contains("master_link_status:up");
    }

    /** Runs a command whose words are separated by spaces, and returns the reply. */
    String run(String command) {
        return execute("redis-cli --no-auth-warning -h %s -p %d -a %s %s".formatted(HOST, port, PASSWORD, command));
    }

    /** Runs a command that must be answered with OK. */
    void set(String command) {
        assertThat(run(command)).as(command).isEqualTo("OK");
    }

    /** Stops the process where it is, so that its sockets stay open and nothing answers. */
    void freeze() {
        String id = run("info server").replaceAll("(?s).*process_id:(\\d+).*", "$1");
        execute("kill -STOP " + Long.parseLong(id));
        alive = false;
    }

    @Override
    public void close() {
        process.close();
        alive = false;
    }

    private static String execute(String command) {
        try {
            Process tool = new ProcessBuilder("sh", "-fc", command.replace(">", "\\>"))
                    .redirectErrorStream(true)
                    .start();
            return new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        } catch (IOException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
