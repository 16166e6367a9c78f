package dev.guarded.core.adaptive;

import org.jspecify.annotations.Nullable;

/**
 * Sets the limit while a backend does not keep up, round by round.
 *
 * <p>Latency alone cannot tell a backend that queues from one that has become slower, so it tries: it halves the limit
 * until throughput falls too, which gives the unloaded latency. Then it holds latency at twice that, where the backend
 * is busy and its queue short. If the backend has room for all, that doubles the limit in each round.
 */
final class CapacitySearch {

    private static final int MIN_LIMIT = 2;
    private static final double TARGET = 2;
    private static final double LEAST_TARGET = 1.25;
    private static final double HALF = 0.5;
    private static final double MAX_GROWTH = 4;
    private static final double MAX_PER_MOVING = 8;

    /** Doubling takes too long with rounds like this, so a backend that has shown much room gets larger steps. */
    private static final double LONG_ROUND = 0.5e9;

    private static final double CLEARLY_FASTER = 0.4;
    private static final int MEASURE_AGAIN_AFTER = 64;
    private static final double UNKNOWN = 0;

    private int limit;
    private LatencySample last;

    /** The level that the next is compared with. It stays until one is far from it, so that a slow drift shows too. */
    private LatencySample reference;

    private double unloaded = UNKNOWN;
    private double timeoutAfter = Double.POSITIVE_INFINITY;
    private int rounds;

    /** Begins with the level that set it off. */
    CapacitySearch(int limit, LatencySample first) {
        this.limit = Math.max(MIN_LIMIT, limit);
        this.last = first;
        this.reference = first;
    }

    int limit() {
        return limit;
    }

    double latency() {
        return last.latency();
    }

    /** Returns the concurrency that the backend has kept up with, at the unloaded latency, if that is known. */
    @Nullable
    LatencySample found(int inFlight) {
        return unloaded == UNKNOWN
                ? null
                : LatencySample.rough(Math.min(Math.max(last.concurrency(), inFlight), limit / TARGET), unloaded);
    }

    /**
     * Takes the level of a round, and sets the limit for the next.
     *
     * @param asUsual whether its latency is the usual one, at far more than the usual concurrency
     * @param moving how many of its attempts were not hung, since hung ones must not pass for demand
     */
    void step(LatencySample level, boolean asUsual, double moving) {
        boolean spare = level.showsSpareCapacityWith(reference);
        if (level.timedOut()) {
            timeoutAfter = level.latency();
        } else {
            learnUnloaded(level, spare, asUsual);
        }
        double throughput = spare ? Math.max(level.throughput(), reference.throughput()) : level.throughput();
        boolean hurry = spare
                && level.isFarAbove(reference)
                && level.concurrency() > Baseline.MIN_LIMIT / 2.0
                && level.latency() > LONG_ROUND;
        double growth = hurry ? Math.min(MAX_GROWTH, 2 * growthAfter(level)) : growthAfter(level);
        double next =
                Math.min(throughput * level.latency() * growth, Math.max(Baseline.MIN_LIMIT, MAX_PER_MOVING * moving));
        limit = (int) Math.max(MIN_LIMIT, Math.round(next));
        if (level.latency() < CLEARLY_FASTER * unloaded) {
            unloaded = level.latency();
        }
        if (level.isFarAbove(reference) || reference.isFarAbove(level) || reference.spread() == LatencySample.ROUGH) {
            reference = level;
        }
        last = level;
    }

    private void learnUnloaded(LatencySample level, boolean spare, boolean asUsual) {
        if (spare) {
            LatencySample low = level.isFarAbove(reference) ? reference : level;
            // A noisy level is drawn towards the other, since too low a value would starve the backend.
            unloaded = Math.min((level.latency() + reference.latency()) / 2, low.latency() * (1 + low.spread()));
        } else if (level.concurrency() <= MIN_LIMIT || asUsual) {
            unloaded = level.latency();
        } else if (++rounds % MEASURE_AGAIN_AFTER == 0) {
            unloaded = UNKNOWN;
        }
    }

    /** Steps down are damped, since one slow round is often chance. */
    private double growthAfter(LatencySample level) {
        if (level.timedOut() || unloaded == UNKNOWN) {
            return HALF;
        }
        double belowTimeout = Math.max(LEAST_TARGET * unloaded, (unloaded + timeoutAfter) / 2);
        double ratio = Math.min(TARGET * unloaded, belowTimeout) / level.latency();
        return ratio < 1 ? Math.max(HALF, Math.sqrt(ratio)) : Math.min(MAX_GROWTH, ratio);
    }
}
