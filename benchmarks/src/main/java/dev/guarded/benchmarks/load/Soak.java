package dev.guarded.benchmarks.load;

import dev.guarded.Guarded;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.springframework.util.Assert;
import reactor.core.publisher.Mono;

/** Mixed faults on many keys for a long time, while Sentry is unreachable. */
public final class Soak {

    private static final int RATE = 300;
    private static final int READINGS = 10;
    private static final int KEYS = 1_000_000;
    private static final int HOT_KEYS = 20;

    private Soak() {}

    /** Returns the readings and the accounts, or throws if the accounts do not add up. */
    public static String measure(Duration length) throws IOException, InterruptedException {
        Service service = new Service(
                List.of(Tenants.class),
                "sentry.dsn=http://key@localhost:" + closedPort() + "/1",
                "guarded.defaults.timeout=200ms",
                "guarded.defaults.bulkhead.max-concurrent=5",
                "guarded.defaults.rate-limit.limit=10",
                "guarded.defaults.stale.max-age=1m");
        LongAdder calls = new LongAdder();
        List<Long> heap = new ArrayList<>();
        List<Long> threads = new ArrayList<>();
        Collection<Timer> timers;
        try (service;
                Backend backend = new Backend(64, Soak::mixedFaults)) {
            Tenants tenants = service.bean(Tenants.class);
            for (int reading = 0; reading < READINGS; reading++) {
                Load.drive(
                        RATE, length.dividedBy(READINGS), () -> anyCall(tenants, backend), sample -> calls.increment());
                heap.add(liveHeapMegabytes());
                threads.add(libraryThreads());
            }
            timers = service.bean(MeterRegistry.class).get("guarded.calls").timers();
        }
        long ended = timers.stream().mapToLong(Timer::count).sum();
        long failed = timers.stream()
                .filter(timer -> !Set.of("none", "client")
                        .contains(String.valueOf(timer.getId().getTag("category"))))
                .mapToLong(Timer::count)
                .sum();
        Assert.state(
                ended == calls.sum() && failed == service.occurrences.get(),
                "The accounts do not add up: %d calls, %d ended; %d failed, %d reported"
                        .formatted(calls.sum(), ended, failed, service.occurrences.get()));
        return String.format(
                Locale.ROOT,
                "Live heap in MB, at each tenth of the run: %s%nThe library's threads: %s%n%,d calls were made and %,d ended. %,d failed, and %,d reports counted %,d.",
                heap,
                threads,
                calls.sum(),
                ended,
                failed,
                service.reports.get(),
                service.occurrences.get());
    }

    static long libraryThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("guarded-"))
                .count();
    }

    static long liveHeapMegabytes() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 20;
    }

    private static @Nullable String anyCall(Tenants tenants, Backend backend) throws IOException, InterruptedException {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        int tenant = random.nextInt(random.nextBoolean() ? HOT_KEYS : KEYS);
        return switch (random.nextInt(3)) {
            case 0 -> tenants.blocking(tenant, backend);
            case 1 -> tenants.future(tenant, backend).join();
            default -> tenants.mono(tenant, backend).block();
        };
    }

    /** Five seconds of each half minute are a total outage. The rest has a little of everything. */
    private static int mixedFaults() {
        int fate = TimeUnit.NANOSECONDS.toSeconds(System.nanoTime()) % 30 < 5
                ? 0
                : ThreadLocalRandom.current().nextInt(100);
        if (fate == 99) {
            Load.waitUntil(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(400));
        }
        return fate < 10 ? 503 : fate < 13 ? 429 : fate < 16 ? 404 : fate < 17 ? 401 : 200;
    }

    private static int closedPort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    @Guarded(value = "tenants", key = "#tenant", fallback = "recover")
    static class Tenants {

        String blocking(int tenant, Backend backend) throws IOException, InterruptedException {
            return backend.call();
        }

        CompletableFuture<String> future(int tenant, Backend backend) {
            return backend.callAsync();
        }

        Mono<String> mono(int tenant, Backend backend) {
            return Mono.fromFuture(backend.callAsync());
        }

        String recover() {
            return "fallback";
        }
    }
}
