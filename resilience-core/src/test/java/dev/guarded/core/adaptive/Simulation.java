package dev.guarded.core.adaptive;

import static dev.guarded.core.fixture.Policies.SECOND;

import dev.guarded.CallRejectedException;
import dev.guarded.Guard;
import dev.guarded.core.fixture.Policies;
import dev.guarded.core.fixture.TestEngine;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.ToDoubleFunction;

/** Random arrivals, through the real engine on virtual time, at a backend with workers and a queue. */
public final class Simulation {

    public static final int ROOM_FOR_ALL = 100_000;

    public final TestEngine engine = new TestEngine();
    public int workers = 12;
    public double serviceMillis = 30;
    public long clientTimeout = SECOND;

    /** The share of requests that are never answered. */
    public double lost;

    /** The share of requests that fail at once. */
    public double failing;

    public int requests;

    private final Random random;
    private final DoubleSupplier spread;
    private final Queue<CompletableFuture<String>> queue = new ArrayDeque<>();
    private Guard guard;
    private int busy;

    public Simulation(long seed, Spread spread) {
        this.random = new Random(seed);
        this.spread = () -> spread.factor.applyAsDouble(random);
        configure(policy -> policy.bulkhead = new Policy.Bulkhead(Integer.MAX_VALUE, true, 0));
    }

    public void configure(Consumer<Policies> policy) {
        guard = engine.guard("backend", policy);
    }

    public Guard guard() {
        return guard;
    }

    /** Makes calls for a while. Those that still run at the end are added to the phase when they end. */
    public Phase run(double perSecond, double seconds) {
        Phase phase = new Phase(seconds);
        long end = engine.time.nanoTime() + (long) (seconds * SECOND);
        while (true) {
            long gap = (long) (-Math.log(random.nextDouble()) * SECOND / perSecond);
            long left = end - engine.time.nanoTime();
            engine.time.advance(Duration.ofNanos(Math.min(gap, left)));
            if (gap >= left) {
                return phase;
            }
            call(phase);
        }
    }

    public Phase burst(int calls) {
        Phase phase = new Phase(1);
        for (int i = 0; i < calls; i++) {
            call(phase);
        }
        return phase;
    }

    public void pause(double seconds) {
        engine.time.advance(Duration.ofNanos((long) (seconds * SECOND)));
    }

    private void call(Phase phase) {
        long start = engine.time.nanoTime();
        phase.calls++;
        guard.callAsync(this::request).whenComplete((value, error) -> {
            if (error == null) {
                phase.latencies.add((engine.time.nanoTime() - start) / 1e6);
            } else if (error instanceof CallRejectedException) {
                phase.refused++;
            }
        });
    }

    private CompletableFuture<String> request() {
        requests++;
        if (random.nextDouble() < failing) {
            return CompletableFuture.failedFuture(new ConnectException());
        }
        CompletableFuture<String> reply = new CompletableFuture<>();
        if (clientTimeout != Nanos.NEVER) {
            engine.time.schedule(() -> reply.completeExceptionally(new SocketTimeoutException()), clientTimeout);
        }
        if (random.nextDouble() >= lost) {
            queue.add(reply);
            work();
        }
        return reply;
    }

    /** Like a real server, it also serves requests whose callers have left. */
    private void work() {
        while (busy < workers && !queue.isEmpty()) {
            CompletableFuture<String> reply = queue.remove();
            busy++;
            engine.time.schedule(
                    () -> {
                        busy--;
                        work();
                        reply.complete("ok");
                    },
                    (long) (serviceMillis * spread.getAsDouble() * 1e6));
        }
    }

    /** How service times are spread around their mean. */
    public enum Spread {
        CONSTANT(random -> 1),
        UNIFORM(random -> 0.5 + random.nextDouble()),
        EXPONENTIAL(random -> -Math.log(random.nextDouble())),
        /** Two in a hundred take 30 times as long. */
        LONG_TAIL(random -> (random.nextInt(50) == 0 ? 30 : 0.9 + 0.2 * random.nextDouble()) / 1.58);

        private final ToDoubleFunction<Random> factor;

        Spread(ToDoubleFunction<Random> factor) {
            this.factor = factor;
        }
    }

    /** The calls that began in some stretch of time. */
    public static final class Phase {

        private final double seconds;
        private final List<Double> latencies = new ArrayList<>();
        private int calls;
        private int refused;

        Phase(double seconds) {
            this.seconds = seconds;
        }

        public int calls() {
            return calls;
        }

        public double goodPerSecond() {
            return latencies.size() / seconds;
        }

        public double percentRefused() {
            return 100.0 * refused / calls;
        }

        public double p99Millis() {
            return latencies.stream()
                    .sorted()
                    .skip(latencies.size() * 99L / 100)
                    .findFirst()
                    .orElse(0.0);
        }
    }
}
