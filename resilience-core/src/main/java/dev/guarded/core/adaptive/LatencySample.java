package dev.guarded.core.adaptive;

/**
 * The latency that was seen at some concurrency.
 *
 * @param spread how far the single latencies lie apart, as a share of their mean
 * @param timedOut whether many attempts failed slowly, so that the real latency is higher still
 */
record LatencySample(double concurrency, double latency, double spread, boolean timedOut) {

    /** The spread of a level that no {@link SampleWindow} has measured. */
    static final double ROUGH = 1;

    private static final double FAR_APART = 1.5;
    private static final double LEAST_GAIN = 1.15;

    static LatencySample rough(double concurrency, double latency) {
        return new LatencySample(concurrency, latency, ROUGH, false);
    }

    /** Little's law. */
    double throughput() {
        return concurrency / latency;
    }

    boolean isFarAbove(LatencySample other) {
        return concurrency >= FAR_APART * other.concurrency;
    }

    /**
     * Returns whether the lower of two levels leaves the backend idle at times, and so has no queue. It does if the higher
     * gets more through. The noisier they are the more that must be, up to half of what a backend without bounds would give.
     */
    boolean showsSpareCapacityWith(LatencySample other) {
        LatencySample high = concurrency > other.concurrency ? this : other;
        LatencySample low = concurrency > other.concurrency ? other : this;
        double gain =
                Math.min(Math.sqrt(high.concurrency / low.concurrency), LEAST_GAIN + Math.max(spread, other.spread));
        return !timedOut && !other.timedOut && high.isFarAbove(low) && high.throughput() > gain * low.throughput();
    }
}
