package dev.guarded.benchmarks.load;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** Backends that answer every request, some of them more slowly than they did. */
final class Slowdowns {

    private static final int RATE = 300;
    private static final int WORK_MILLIS = 30;
    private static final int BROWNOUT_MILLIS = 100;
    private static final int WORKERS = 12;
    private static final int ROOM_FOR_ALL = 200;
    private static final Phase HEALTHY_START = Phase.of(5, RATE, WORK_MILLIS);

    private Slowdowns() {}

    static Table brownout(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        Table table = new Table(
                "A brownout of 15 s, in which the capacity is 120 requests a second, and the 15 s after it:",
                Table.Column.of("Good answers, of capacity", "%.1f%%"),
                Table.Column.of("Their p99", "%,.0f ms"),
                Table.Column.of("Of Gradient2's p99", "%.2f"),
                Table.Column.counting("Breaker opened"),
                Table.Column.of("All served again after", "%.1f s"));
        Script script =
                Script.of(quick, HEALTHY_START, Phase.of(15, RATE, BROWNOUT_MILLIS), Phase.of(15, RATE, WORK_MILLIS));
        double capacity = WORKERS * 1000.0 / BROWNOUT_MILLIS;
        for (int seed = 1; seed <= seeds; seed++) {
            Map<Defence, Contest.Result> results =
                    new Contest(script, WORKERS, seed).between(List.of(Defence.values()));
            double gradient2 =
                    requireNonNull(results.get(Defence.GRADIENT2)).calls().goodP99Millis(1);
            results.forEach((defence, result) -> table.add(
                    defence.title,
                    100 * result.calls().goodPerSecond(1) / capacity,
                    result.calls().goodP99Millis(1),
                    result.calls().goodP99Millis(1) / gradient2,
                    !defence.hasBreaker() ? Double.NaN : result.opened() ? 1 : 0,
                    result.calls().secondsUntilAllServed(2)));
        }
        return table;
    }

    static Table threeTimes(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        return limiters(
                new Table("Three times slower for 10 s, with room for all:", Table.Column.of("Refused", "%.2f%%")),
                Script.of(quick, HEALTHY_START, Phase.of(10, RATE, 3 * WORK_MILLIS)),
                ROOM_FOR_ALL,
                seeds,
                calls -> new double[] {calls.percentFailed(1)});
    }

    static Table tenTimes(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        return limiters(
                new Table(
                        "Ten times slower for 33 s, with room for all:",
                        Table.Column.of("Refused", "%.2f%%"),
                        Table.Column.of("All served again after", "%.1f s")),
                Script.of(quick, HEALTHY_START, Phase.of(33, RATE, 10 * WORK_MILLIS)),
                ROOM_FOR_ALL,
                seeds,
                calls -> new double[] {calls.percentFailed(1), calls.secondsUntilAllServed(1)});
    }

    static Table healthy(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        return limiters(
                new Table(
                        "Healthy for 10 s, then quiet for 8 s at 5 calls a second, then busy again for 4 s:",
                        Table.Column.of("Refused at first", "%.2f%%"),
                        Table.Column.of("Refused after the quiet spell", "%.2f%%")),
                Script.of(
                        quick,
                        Phase.of(10, RATE, WORK_MILLIS),
                        Phase.of(8, 5, WORK_MILLIS),
                        Phase.of(4, RATE, WORK_MILLIS)),
                WORKERS,
                seeds,
                calls -> new double[] {calls.percentFailed(0), calls.percentFailed(2)});
    }

    /** Gives the JIT compiler every defence's code, with and without refusals. */
    static void warmUp() throws InterruptedException, ExecutionException {
        Script script = Script.of(false, Phase.of(12, RATE, 1), Phase.of(1, RATE, BROWNOUT_MILLIS));
        new Contest(script, WORKERS, 0).between(List.of(Defence.values()));
    }

    private static Table limiters(Table table, Script script, int workers, int seeds, Function<Calls, double[]> figures)
            throws InterruptedException, ExecutionException {
        for (int seed = 1; seed <= seeds; seed++) {
            new Contest(script, workers, seed)
                    .between(Defence.LIMITERS)
                    .forEach((defence, result) -> table.add(defence.title, figures.apply(result.calls())));
        }
        return table;
    }
}
