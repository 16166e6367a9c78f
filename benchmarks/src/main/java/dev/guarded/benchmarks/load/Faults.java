package dev.guarded.benchmarks.load;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Three faults, each met in every way. */
public final class Faults {

    private static final String COLUMNS = "| | Calls that succeed | Requests per call | p99 | Reports |";
    private static final List<Protection> COMPARED =
            List.of(Protection.NONE, Protection.RETRY, Protection.RETRY_AND_BREAKER, Protection.GUARDED);

    private static final int RATE = 180;
    private static final int WORKERS = 4;
    private static final long SERVICE_TIME = TimeUnit.MILLISECONDS.toNanos(20);
    private static final int STALL_FROM = 5;
    private static final int STALL_UNTIL = 15;

    private Faults() {}

    /** Returns the tables, and draws the stall. */
    public static String measure(boolean quick, Path chart) throws IOException, InterruptedException {
        Duration brief = Duration.ofMillis(quick ? 100 : 15_000);
        Protection.NONE.run(RATE, brief.dividedBy(3), () -> backend(() -> 200));
        List<Trial> flaky = trials(COMPARED, brief, () -> {
            Random random = new Random(30);
            return backend(() -> random.nextInt(100) < 30 ? 503 : 200);
        });
        List<Trial> outage = trials(allBut(Protection.RETRY_AND_BRIEF_BREAKER), brief, () -> backend(() -> 503));
        List<Trial> stall = trials(
                allBut(Protection.GUARDED_WITHOUT_BREAKER), quick ? brief : Duration.ofSeconds(45), Faults::stalling);
        Files.writeString(chart, Chart.of(stall, STALL_FROM, STALL_UNTIL));
        return String.join(
                "\n\n",
                "30% of requests fail:",
                table(COLUMNS, flaky.stream().map(Trial::row)),
                "A total outage:",
                table(COLUMNS, outage.stream().map(Trial::row)),
                "A stall:",
                table(
                        COLUMNS + " Back after |",
                        stall.stream().map(trial -> trial.row() + " " + trial.recoveryAfter(STALL_UNTIL) + " |")));
    }

    private static List<Protection> allBut(Protection left) {
        return Stream.of(Protection.values())
                .filter(protection -> protection != left)
                .toList();
    }

    /** Four workers at 20 ms serve 200 requests a second, so the load is 90% of the capacity. */
    private static Backend stalling() {
        long start = System.nanoTime();
        return backend(() -> {
            long second = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start);
            if (second >= STALL_FROM && second < STALL_UNTIL) {
                Load.waitUntil(start + TimeUnit.SECONDS.toNanos(STALL_UNTIL));
            }
            Load.waitUntil(System.nanoTime() + SERVICE_TIME);
            return 200;
        });
    }

    private static Backend backend(IntSupplier behaviour) {
        try {
            return new Backend(WORKERS, behaviour);
        } catch (IOException noPort) {
            throw new UncheckedIOException(noPort);
        }
    }

    private static List<Trial> trials(List<Protection> protections, Duration length, Supplier<Backend> backends)
            throws InterruptedException {
        List<Trial> trials = new ArrayList<>();
        for (Protection protection : protections) {
            trials.add(protection.run(RATE, length, backends));
        }
        return trials;
    }

    private static String table(String head, Stream<String> rows) {
        return head + "\n" + head.replaceAll("[^|]+", "---") + "\n" + rows.collect(Collectors.joining("\n"));
    }
}
