package dev.guarded.benchmarks.load;

import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** What one way of calling did in one scenario. */
record Trial(Protection protection, List<Load.Sample> samples, long requests, long reports) {

    private static final double HEALTHY = 0.95;

    String row() {
        double succeeded = samples.stream().filter(Load.Sample::succeeded).count() / (double) samples.size();
        long p99 = samples.stream()
                .mapToLong(Load.Sample::latency)
                .sorted()
                .skip(samples.size() * 99L / 100)
                .findFirst()
                .orElseThrow();
        return String.format(
                Locale.ROOT,
                "| %s | %.1f%% | %.2f | %,d ms | %,d |",
                protection.title,
                100 * succeeded,
                (double) requests / samples.size(),
                TimeUnit.NANOSECONDS.toMillis(p99),
                reports);
    }

    /** Returns the share of calls that succeeded, for each second in which they were due. */
    List<Double> successBySecond() {
        return List.copyOf(samples.stream()
                .collect(Collectors.groupingBy(
                        sample -> TimeUnit.NANOSECONDS.toSeconds(sample.due()),
                        TreeMap::new,
                        Collectors.averagingInt(sample -> sample.succeeded() ? 1 : 0)))
                .values());
    }

    /** Returns how long after a given second the calls were healthy for good. */
    String recoveryAfter(long second) {
        List<Double> shares = successBySecond();
        int healthyFrom = shares.size();
        while (healthyFrom > second && shares.get(healthyFrom - 1) >= HEALTHY) {
            healthyFrom--;
        }
        return healthyFrom == shares.size()
                ? "not within " + (shares.size() - second) + " s"
                : (healthyFrom - second) + " s";
    }
}
