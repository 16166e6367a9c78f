package dev.guarded.benchmarks.load;

import dev.guarded.benchmarks.Options;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.springframework.boot.ApplicationArguments;
import org.springframework.util.Assert;

/** Backends that are slow, overloaded or hung, each met with several seeds. */
public final class Overload {

    private static final int SEEDS = 3;

    /** The other scenarios only give the brownout's code another script. */
    private static final List<Scenario> QUICK =
            List.of(Scenario.BROWNOUT, Scenario.HUNG, Scenario.HEDGING, Scenario.CHAIN);

    private Overload() {}

    /** Returns a table for each scenario. */
    public static String measure(boolean quick, ApplicationArguments arguments)
            throws IOException, InterruptedException, ExecutionException {
        Options options = new Options(arguments);
        List<Scenario> scenarios =
                options.choice("scenarios", Scenario::withId, quick ? QUICK : List.of(Scenario.values()));
        int seeds = options.count("seeds", quick ? 1 : SEEDS);
        if (!quick) {
            Hang.warmUp();
            Slowdowns.warmUp();
        }
        List<String> tables = new ArrayList<>();
        for (Scenario scenario : scenarios) {
            long start = System.nanoTime();
            long used = processorNanos();
            tables.add(run(scenario, quick, seeds).markdown());
            double took = System.nanoTime() - start;
            System.out.printf(
                    Locale.ROOT,
                    "%s took %.0f s, and kept %.2f cores busy%n",
                    scenario.id(),
                    took / 1e9,
                    (processorNanos() - used) / took);
        }
        return String.join("\n\n", tables);
    }

    private static Table run(Scenario scenario, boolean quick, int seeds)
            throws IOException, InterruptedException, ExecutionException {
        return switch (scenario) {
            case BROWNOUT -> Slowdowns.brownout(quick, seeds);
            case SLOWER3 -> Slowdowns.threeTimes(quick, seeds);
            case SLOWER10 -> Slowdowns.tenTimes(quick, seeds);
            case HEALTHY -> Slowdowns.healthy(quick, seeds);
            case HUNG -> Hang.measure(quick, seeds);
            case HEDGING -> SlowTail.measure(quick, seeds);
            case CHAIN -> Chain.measure(quick);
        };
    }

    private static long processorNanos() {
        return ProcessHandle.current()
                .info()
                .totalCpuDuration()
                .orElse(Duration.ZERO)
                .toNanos();
    }

    private enum Scenario {
        BROWNOUT,
        SLOWER3,
        SLOWER10,
        HEALTHY,
        HUNG,
        HEDGING,
        CHAIN;

        static Scenario withId(String id) {
            List<String> ids = Stream.of(values()).map(Scenario::id).toList();
            Assert.isTrue(ids.contains(id), "There is no scenario '" + id + "'. Choose from " + ids + ".");
            return values()[ids.indexOf(id)];
        }

        String id() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}
