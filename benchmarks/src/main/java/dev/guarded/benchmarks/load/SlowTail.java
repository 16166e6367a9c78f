package dev.guarded.benchmarks.load;

import static java.util.Objects.requireNonNull;

import dev.guarded.Guard;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;

/** A backend whose requests are now and then very slow, and then all are, with and without hedging. */
final class SlowTail {

    private static final int RATE = 200;
    private static final int WORKERS = 200;
    private static final int SLOW_PERCENT = 2;
    private static final int SLOWER = 30;
    private static final int WORK_MILLIS = 10;

    private SlowTail() {}

    static Table measure(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        Table table = new Table(
                "For 10 s, 2% of requests take 300 ms and the rest 10 ms. Then all take 300 ms for 5 s:",
                Table.Column.of("p99", "%,.0f ms"),
                Table.Column.of("Lower by", "%.1fx"),
                Table.Column.of("Requests per call", "%.3f"),
                Table.Column.of("Requests per call when all are slow", "%.3f"));
        for (int seed = 1; seed <= seeds; seed++) {
            int sameSeed = seed;
            try (Service service = new Service(
                    List.of(), "guarded.guards.fixed.hedge.after=25ms", "guarded.guards.percentile.hedge.after=p95")) {
                Map<Hedge, Result> results = SideBySide.run(
                        List.of(Hedge.values()),
                        hedge -> play(service.guard(hedge.name().toLowerCase(Locale.ROOT)), quick, sameSeed));
                double unhedged = requireNonNull(results.get(Hedge.WITHOUT)).p99();
                results.forEach((hedge, result) -> table.add(
                        hedge.title,
                        result.p99(),
                        unhedged / result.p99(),
                        result.requests(),
                        result.requestsWhenSlow()));
            }
        }
        return table;
    }

    private static Result play(Guard guard, boolean quick, int seed) throws IOException, InterruptedException {
        Script tail = Script.of(quick, Phase.of(10, RATE, WORK_MILLIS));
        Script slow = Script.of(quick, Phase.of(5, RATE, SLOWER * WORK_MILLIS));
        Random fates = new Random(-seed);
        AtomicInteger slowPercent = new AtomicInteger(SLOW_PERCENT);
        try (Backend backend = new Backend(WORKERS, () -> {
            Script script = fates.nextInt(100) < slowPercent.get() ? slow : tail;
            Load.waitUntil(System.nanoTime() + script.workAt(0).toNanos());
            return 200;
        })) {
            Callable<String> call = () -> guard.call(backend::call);
            // The lead-in opens connections, starts threads and gives the percentile its first attempts.
            Calls.drive(Script.of(quick, Phase.of(3, RATE, WORK_MILLIS)), 0, System.nanoTime(), call);
            long before = backend.requests();
            Calls first = Calls.drive(tail, seed, System.nanoTime(), call);
            double requests = backend.requests();
            slowPercent.set(100);
            Calls second = Calls.drive(slow, seed, System.nanoTime(), call);
            return new Result(
                    first.goodP99Millis(0),
                    (requests - before) / first.samples().size(),
                    (backend.requests() - requests) / second.samples().size());
        }
    }

    /** Each is the name of a guard. */
    private enum Hedge {
        WITHOUT("No hedging"),
        FIXED("`hedge.after: 25ms`"),
        PERCENTILE("`hedge.after: p95`");

        final String title;

        Hedge(String title) {
            this.title = title;
        }
    }

    private record Result(double p99, double requests, double requestsWhenSlow) {}
}
