package dev.guarded.benchmarks.load;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;

/** Reads a service's adaptive limit at the first call of each second, to show how it moved in a trial. */
final class LimitTrace {

    private final MeterRegistry meters;
    private final long start = System.nanoTime();
    private final Map<Long, Long> limits = new ConcurrentSkipListMap<>();

    LimitTrace(Service service) {
        meters = service.bean(MeterRegistry.class);
    }

    /** Leaves the calls of every other defence as they are. */
    Callable<String> around(Defence defence, Callable<String> call) {
        if (defence != Defence.ADAPTIVE) {
            return call;
        }
        return () -> {
            limits.computeIfAbsent(TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start), second -> read());
            return call.call();
        };
    }

    void print() {
        if (limits.size() > 1) {
            System.out.println("The adaptive limit in each second: " + limits.values());
        }
    }

    private long read() {
        Gauge limit = meters.find("guarded.limit").gauge();
        return limit == null ? 0 : Math.round(limit.value());
    }
}
