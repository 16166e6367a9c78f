package dev.guarded.benchmarks;

import dev.guarded.benchmarks.calls.CallCosts;
import dev.guarded.benchmarks.load.Backoffs;
import dev.guarded.benchmarks.load.Faults;
import dev.guarded.benchmarks.load.Soak;
import dev.guarded.benchmarks.startup.StartupCosts;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** The entry point of {@code benchmarks/run}. */
public final class Main {

    private Main() {}

    /** Runs the parts that are named, or all. */
    public static void main(String[] args) throws Exception {
        System.out.printf(
                "Java %s, %d cores%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
        for (String part :
                args.length == 0 ? List.of("calls", "startup", "faults", "backoff", "soak") : List.of(args)) {
            System.out.println("\n" + run(part, false, Path.of("benchmarks", "target")));
        }
    }

    /** A quick run only shows that a part works. Its figures mean nothing. */
    static String run(String part, boolean quick, Path folder) throws Exception {
        return switch (part) {
            case "calls" -> CallCosts.measure(quick);
            case "startup" -> StartupCosts.measure(quick, folder.resolve("startup"));
            case "faults" -> Faults.measure(quick, folder.resolve("stall.svg"));
            case "backoff" -> Backoffs.measure(quick ? 1000 : 100_000, Duration.ofSeconds(quick ? 1 : 20));
            case "soak" -> Soak.measure(Duration.ofSeconds(quick ? 2 : 600));
            default ->
                throw new IllegalArgumentException(
                        "There is no part '" + part + "'. Use calls, startup, faults, backoff or soak.");
        };
    }
}
