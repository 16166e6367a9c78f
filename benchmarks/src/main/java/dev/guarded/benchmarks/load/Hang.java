package dev.guarded.benchmarks.load;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/** A backend stops answering a web service that calls it with no timeout. */
final class Hang {

    private static final int WORKERS = 200;
    private static final int PROBES_PER_SECOND = 20;

    /** 100 calls a second, of 100 ms each, keep ten callers at the backend. */
    private static final Phase FIVE_SECONDS = Phase.of(5, 100, 100);

    private final Script script;
    private final int seed;
    private final AtomicLong start = new AtomicLong();
    private final AtomicInteger held = new AtomicInteger();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();

    private Hang(Script script, int seed) {
        this.script = script;
        this.seed = seed;
    }

    static Table measure(boolean quick, int seeds) throws InterruptedException, ExecutionException {
        Table table = new Table(
                "Hung for 5 s with no timeout, where 10 callers were usual, in a service with 200 threads:",
                Table.Column.of("Callers held", "%.0f"),
                Table.Column.of("Another endpoint's requests answered", "%.0f%%"));
        Script script = Script.of(quick, FIVE_SECONDS, FIVE_SECONDS);
        List<Defence> defences = quick ? List.of(Defence.ADAPTIVE) : List.of(Defence.values());
        for (int seed = 1; seed <= seeds; seed++) {
            Map<Defence, WebService> services = new LinkedHashMap<>();
            try {
                // Starting a service is heavy, so all start before any is measured.
                defences.forEach(defence -> services.put(defence, new WebService()));
                int sameSeed = seed;
                SideBySide.run(
                                List.copyOf(services.entrySet()),
                                entry -> new Hang(script, sameSeed).play(entry.getKey(), entry.getValue()))
                        .forEach((entry, figures) -> table.add(entry.getKey().title, figures));
            } finally {
                services.values().forEach(WebService::close);
            }
        }
        return table;
    }

    /** Gives the JIT compiler the code of Tomcat and Spring MVC. */
    static void warmUp() throws InterruptedException {
        try (WebService web = new WebService()) {
            Load.drive(500, Duration.ofSeconds(8), web.client(WebService.WORK, Client.TIMEOUT)::call, sample -> {});
        }
    }

    private double[] play(Defence defence, WebService web)
            throws IOException, InterruptedException, ExecutionException {
        try (Backend backend = new Backend(WORKERS, null, this::serve)) {
            Client work = web.client(WebService.WORK, Client.TIMEOUT);
            Client other = web.client(WebService.OTHER, Client.TIMEOUT);
            web.client(WebService.OTHER, null).call();
            LimitTrace trace = new LimitTrace(web.service);
            web.serve(trace.around(defence, defence.around(() -> counted(backend), web.service)));
            start.set(System.nanoTime());
            try {
                Callable<Calls> load = () -> Calls.drive(script, seed, start.get(), work::call);
                Callable<Calls> probes = () -> probe(other);
                Calls probed = requireNonNull(
                        SideBySide.run(List.of(load, probes), Callable::call).get(probes));
                trace.print();
                return new double[] {held.get(), 100 - probed.percentFailed(1)};
            } finally {
                web.serve(() -> "ok");
                released.complete(true);
            }
        }
    }

    /** Asks in the second half of the hang, when the threads have had time to run out. */
    private Calls probe(Client other) throws InterruptedException {
        Queue<Load.Sample> probes = new ConcurrentLinkedQueue<>();
        long gap = TimeUnit.SECONDS.toNanos(1) / PROBES_PER_SECOND;
        long from = (script.startOf(1) + script.endOf(1)) / 2;
        Load.drive(
                start.get(),
                LongStream.iterate(from, due -> due < script.endOf(1), due -> due + gap)
                        .toArray(),
                other::call,
                probes::add);
        return new Calls(script, List.copyOf(probes));
    }

    private String counted(Backend backend) throws IOException, InterruptedException {
        held.incrementAndGet();
        try {
            return backend.call();
        } finally {
            held.decrementAndGet();
        }
    }

    private int serve() {
        long now = System.nanoTime();
        if (now - start.get() >= script.startOf(1)) {
            released.join();
        } else {
            Load.waitUntil(now + script.workAt(0).toNanos());
        }
        return 200;
    }
}
