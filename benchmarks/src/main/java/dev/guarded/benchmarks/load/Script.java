package dev.guarded.benchmarks.load;

import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The phases of a trial, which follow each other with no pause. Moments are in nanoseconds from its start. */
record Script(List<Phase> phases) {

    private static final int QUICKER = 100;

    /** A quick script runs a hundred times as fast, at the same rates of calls. */
    static Script of(boolean quick, Phase... phases) {
        int speed = quick ? QUICKER : 1;
        return new Script(Stream.of(phases)
                .map(phase -> new Phase(
                        phase.length().dividedBy(speed),
                        phase.perSecond(),
                        phase.work().dividedBy(speed)))
                .toList());
    }

    long startOf(int phase) {
        return phases.stream()
                .limit(phase)
                .mapToLong(earlier -> earlier.length().toNanos())
                .sum();
    }

    long endOf(int phase) {
        return startOf(phase + 1);
    }

    /** The last phase goes on for requests that are served late. */
    Duration workAt(long moment) {
        int phase = 0;
        while (phase < phases.size() - 1 && moment >= endOf(phase)) {
            phase++;
        }
        return phases.get(phase).work();
    }

    /** Returns Poisson arrivals, which the seed decides. */
    long[] arrivals(int seed) {
        Random random = new Random(seed);
        LongStream.Builder arrivals = LongStream.builder();
        for (int phase = 0; phase < phases.size(); phase++) {
            double meanGap = 1e9 / phases.get(phase).perSecond();
            for (long due = startOf(phase); due < endOf(phase); due += Math.round(random.nextExponential() * meanGap)) {
                arrivals.add(due);
            }
        }
        return arrivals.build().toArray();
    }
}
