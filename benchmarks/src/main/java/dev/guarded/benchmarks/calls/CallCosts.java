package dev.guarded.benchmarks.calls;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;
import org.springframework.util.StringUtils;

/** Runs every contender in one JMH run, and sets Guarded beside its peer. */
public final class CallCosts {

    private final Map<String, RunResult> results;

    private CallCosts(Collection<RunResult> results) {
        this.results = results.stream()
                .collect(Collectors.toMap(
                        result -> StringUtils.unqualify(result.getParams().getBenchmark()), result -> result));
    }

    /** Returns the table. */
    public static String measure(boolean quick) throws RunnerException {
        TimeValue iteration = TimeValue.milliseconds(quick ? 10 : 1000);
        CallCosts costs = new CallCosts(new Runner(new OptionsBuilder()
                        .include(CallBenchmark.class.getName())
                        .mode(Mode.AverageTime)
                        .timeUnit(TimeUnit.NANOSECONDS)
                        .forks(quick ? 0 : 2)
                        .jvmArgs("-Xms1g", "-Xmx1g", "-XX:+UseG1GC")
                        .warmupIterations(quick ? 0 : 7)
                        .warmupTime(iteration)
                        .measurementIterations(quick ? 1 : 5)
                        .measurementTime(iteration)
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .verbosity(VerboseMode.SILENT)
                        .build())
                .run());
        return String.join(
                "\n",
                "| Case | Guarded | Peer | Guarded is faster by |",
                "|---|---|---|---|",
                costs.pair("Healthy, metrics on", "healthy", "Resilience4j"),
                costs.pair("Healthy, no Actuator", "plain", "Spring Retry"),
                costs.pair("Open breaker with a fallback, reporting on", "open", "Resilience4j"),
                costs.pair("Two threads on one guard", "contended", "Resilience4j"),
                costs.pair("`CompletableFuture`", "future", "Resilience4j"),
                costs.pair("`Mono`", "mono", "Resilience4j"),
                "| Blocking call with a `timeout` | " + costs.cell("timeoutGuarded") + " | | |",
                "| Failsafe inside a proxy, no metrics | | " + costs.cell("healthyFailsafe") + " | |",
                "| A bare proxy, the floor | | " + costs.cell("floorBareProxy") + " | |");
    }

    private String pair(String title, String name, String peer) {
        return String.format(
                Locale.ROOT,
                "| %s | %s | %s: %s | %.1fx |",
                title,
                cell(name + "Guarded"),
                peer,
                cell(name + "Peer"),
                time(name + "Peer").getScore() / time(name + "Guarded").getScore());
    }

    private String cell(String name) {
        Result<?> bytes = requireNonNull(
                requireNonNull(results.get(name)).getSecondaryResults().get("gc.alloc.rate.norm"));
        return String.format(
                Locale.ROOT,
                "%,.0f ± %,.0f ns, %,.0f B",
                time(name).getScore(),
                time(name).getScoreError(),
                bytes.getScore());
    }

    private Result<?> time(String name) {
        return requireNonNull(results.get(name)).getPrimaryResult();
    }
}
