package dev.guarded.benchmarks.load;

import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The calls of one contender in one trial. A figure that has no calls behind it is not a number. */
record Calls(Script script, List<Load.Sample> samples) {

    /** A recovery counts only if the phase goes on for this long with no failure. */
    private static final long PROOF = TimeUnit.SECONDS.toNanos(3);

    static Calls drive(Script script, int seed, long start, Callable<?> call) throws InterruptedException {
        Queue<Load.Sample> samples = new ConcurrentLinkedQueue<>();
        Load.drive(start, script.arrivals(seed), call, samples::add);
        return new Calls(script, List.copyOf(samples));
    }

    double percentFailed(int phase) {
        return dueIn(phase)
                .mapToInt(sample -> sample.succeeded() ? 0 : 100)
                .average()
                .orElse(Double.NaN);
    }

    /** Counts an answer in the phase in which it came, so the rate cannot exceed the backend's capacity. */
    double goodPerSecond(int phase) {
        long good = samples.stream()
                .filter(sample -> sample.succeeded() && within(phase, sample.due() + sample.latency()))
                .count();
        return good * 1e9 / script.phases().get(phase).length().toNanos();
    }

    double goodP99Millis(int phase) {
        long[] latencies = dueIn(phase)
                .filter(Load.Sample::succeeded)
                .mapToLong(Load.Sample::latency)
                .sorted()
                .toArray();
        return latencies.length == 0 ? Double.NaN : latencies[latencies.length * 99 / 100] / 1e6;
    }

    /** Returns the time from the phase's start to its last call that failed, or infinity if the failures go on. */
    double secondsUntilAllServed(int phase) {
        long start = script.startOf(phase);
        long last = dueIn(phase)
                .filter(sample -> !sample.succeeded())
                .mapToLong(Load.Sample::due)
                .max()
                .orElse(start);
        return script.endOf(phase) - last < PROOF ? Double.POSITIVE_INFINITY : (last - start) / 1e9;
    }

    private Stream<Load.Sample> dueIn(int phase) {
        return samples.stream().filter(sample -> within(phase, sample.due()));
    }

    private boolean within(int phase, long moment) {
        return moment >= script.startOf(phase) && moment < script.endOf(phase);
    }
}
