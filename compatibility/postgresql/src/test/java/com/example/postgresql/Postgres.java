package com.example.postgresql;

import com.example.servers.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/** A PostgreSQL server from Debian's binaries, on loopback and in a temporary folder. */
final class Postgres implements AutoCloseable {

    private static final Path VERSIONS = Path.of("/usr/lib/postgresql");
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private final Path binaries = newestBinaries();
    private final Path folder = Files.createTempDirectory("guarded-postgresql");
    private final int port = ServerProcess.freePort();

    Postgres() throws IOException, InterruptedException {
        if (ROOT) {
            Files.setOwner(
                    folder,
                    folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
        }
        run("initdb", "--no-sync", "--auth=trust", "--username=postgres", "--locale=C");
        Files.writeString(
                folder.resolve("data/pg_hba.conf"),
                "host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 password\n");
        run("pg_ctl", "start", "-l", "log", "-o", "-h 127.0.0.1 -k '' -c fsync=off -p " + port);
    }

    int port() {
        return port;
    }

    /** Takes one of {@code pg_ctl}'s modes: {@code fast} ends the sessions, and {@code immediate} is a crash. */
    void restart(String mode) throws IOException, InterruptedException {
        run("pg_ctl", "restart", "-l", "log", "-m", mode);
    }

    @Override
    public void close() throws IOException, InterruptedException {
        run("pg_ctl", "stop", "-m", "immediate");
        FileSystemUtils.deleteRecursively(folder);
    }

    private void run(String program, String... arguments) throws IOException, InterruptedException {
        // PostgreSQL refuses to run as root.
        List<String> command = new ArrayList<>(ROOT ? List.of("/usr/sbin/runuser", "-u", "postgres", "--") : List.of());
        command.addAll(List.of(
                binaries.resolve(program).toString(),
                "-D",
                folder.resolve("data").toString()));
        command.addAll(List.of(arguments));
        Path output = folder.resolve("output");
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        if (process.waitFor() != 0) {
            throw new IllegalStateException(command + " failed: " + Files.readString(output));
        }
    }

    private static Path newestBinaries() throws IOException {
        if (!Files.isDirectory(VERSIONS)) {
            throw new IllegalStateException("These tests need Debian's postgresql package");
        }
        try (Stream<Path> versions = Files.list(VERSIONS)) {
            return versions.map(version -> version.resolve("bin"))
                    .filter(bin -> Files.exists(bin.resolve("initdb")))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
        }
    }
}
