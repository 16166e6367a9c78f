package dev.guarded.core.time;

import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Arithmetic on non-negative nanoseconds that saturates instead of overflowing. */
public final class Nanos {

    /** Stands for no time limit. */
    public static final long NEVER = Long.MAX_VALUE;

    private Nanos() {}

    /** Converts a duration; none is {@link #NEVER}. */
    public static long of(@Nullable Duration duration) {
        return duration == null ? NEVER : TimeUnit.NANOSECONDS.convert(duration);
    }

    public static long plus(long a, long b) {
        long sum = a + b;
        return sum < 0 ? NEVER : sum;
    }

    /** Returns the time from now until a moment; zero if it has passed. */
    public static long until(long moment, long now) {
        return moment == NEVER ? NEVER : Math.max(0, moment - now);
    }

    /** Writes a time as it is written in properties, such as {@code 250ms} or {@code 10s}. */
    public static String format(long nanos) {
        long millis = TimeUnit.NANOSECONDS.toMillis(nanos);
        if (millis % 1000 != 0) {
            return millis + "ms";
        }
        return millis > 0 && millis % 60_000 == 0 ? millis / 60_000 + "m" : millis / 1000 + "s";
    }
}
