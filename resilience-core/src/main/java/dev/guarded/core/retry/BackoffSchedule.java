package dev.guarded.core.retry;

import dev.guarded.core.policy.Policy;
import java.util.function.DoubleSupplier;

/** The waits between one call's attempts. */
public final class BackoffSchedule {

    private final Policy.Retry retry;
    private final DoubleSupplier random;
    private double previous;

    /** Takes random numbers from zero up to one. */
    public BackoffSchedule(Policy.Retry retry, DoubleSupplier random) {
        this.retry = retry;
        this.random = random;
        this.previous = Math.min(retry.initialDelay(), retry.maxDelay());
    }

    /** Returns the wait after the given attempt. It is capped first and jittered after, so the cap keeps a spread. */
    public long after(int attempt) {
        double capped = Math.min((double) retry.maxDelay(), grown(attempt));
        previous = switch (retry.jitter()) {
            case NONE -> capped;
            case FULL -> between(0, capped);
            case EQUAL -> between(capped / 2, capped);
            case DECORRELATED -> decorrelated();
        };
        return Math.min(retry.maxDelay(), (long) previous);
    }

    /** Doubles end at infinity where longs would overflow. */
    private double grown(int attempt) {
        double initial = (double) retry.initialDelay();
        return switch (retry.backoff()) {
            case FIXED -> initial;
            case LINEAR -> initial * attempt;
            case EXPONENTIAL -> initial == 0 ? 0 : initial * Math.pow(retry.multiplier(), attempt - 1.0);
        };
    }

    private double decorrelated() {
        double high = Math.min((double) retry.maxDelay(), 3 * previous);
        return between(Math.min((double) retry.initialDelay(), high), high);
    }

    private double between(double low, double high) {
        return low + (high - low) * random.getAsDouble();
    }
}
