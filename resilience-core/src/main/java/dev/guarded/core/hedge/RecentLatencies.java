package dev.guarded.core.hedge;

import dev.guarded.core.time.Nanos;
import java.util.Arrays;

/** The latest thousand latencies. A percentile of them is worked out now and then, not for each attempt. */
final class RecentLatencies {

    private static final int KEPT = 1000;
    private static final int SORT_EVERY = 20;

    /** Empty until it is needed, since most guards never hedge. */
    private long[] ring = {};

    private long added;
    private long[] sorted = {};

    synchronized void add(long nanos) {
        if (ring.length == 0) {
            ring = new long[KEPT];
        }
        ring[(int) (added++ % KEPT)] = nanos;
        if (added % (added < KEPT ? SORT_EVERY : 5 * SORT_EVERY) == 0) {
            sorted = Arrays.copyOf(ring, (int) Math.min(added, KEPT));
            Arrays.sort(sorted);
        }
    }

    /** Returns {@link Nanos#NEVER} until there are enough latencies for one to lie above the percentile. */
    synchronized long percentile(double percent) {
        int rank = (int) Math.ceil(sorted.length * percent / 100 - 1e-9);
        return rank == 0 || rank >= sorted.length ? Nanos.NEVER : sorted[rank - 1];
    }
}
