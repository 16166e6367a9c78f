package dev.guarded.demo.shop;

import static java.util.Objects.requireNonNull;

import dev.guarded.demo.backend.Overload;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Component;

/** Shoppers who make up to 125 guarded calls a second to an overloaded backend, and heal it if nobody else does. */
@Component
class Crowd implements AutoCloseable {

    private static final long MILLIS_BETWEEN_CALLS = 8;
    private static final int MAX_THREADS = 200;

    /** An adaptive limit needs answers to learn that the backend is well again. */
    private static final long STAY_AFTER_HEALING = TimeUnit.SECONDS.toNanos(6);

    private final Map<String, Consumer<String>> calls;
    private final long longestOverload;

    /** The one overload of each backend that has a crowd. A later one takes the place of an earlier. */
    private final Map<String, Overload> current = new ConcurrentHashMap<>();

    private final ExecutorService shoppers = new ThreadPoolExecutor(
            0,
            MAX_THREADS,
            5,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            new CustomizableThreadFactory("shopper-"),
            new ThreadPoolExecutor.DiscardPolicy());

    Crowd(Catalog catalog, Payments payments, @Value("${shop.longest-overload}") Duration longestOverload) {
        this.longestOverload = longestOverload.toNanos();
        this.calls = Map.of(
                "prices", catalog::price,
                "inventory", catalog::stock,
                "reviews", catalog::rating,
                "recommendations", catalog::recommendations,
                "payments", payments::charge);
    }

    @EventListener
    void gather(Overload overload) {
        current.put(overload.name(), overload);
        Thread pacer = new Thread(() -> pace(overload), "crowd-" + overload.name());
        pacer.setDaemon(true);
        pacer.start();
    }

    @Override
    public void close() {
        current.clear();
        shoppers.shutdownNow();
    }

    private void pace(Overload overload) {
        Consumer<String> call = requireNonNull(calls.get(overload.name()));
        long began = System.nanoTime();
        long overloadedAt = began;
        try {
            while (overload.equals(current.get(overload.name()))) {
                long now = System.nanoTime();
                if (overload.lasts()) {
                    overloadedAt = now;
                    if (now - began > longestOverload) {
                        overload.heal();
                    }
                } else if (!overload.healed() || now - overloadedAt > STAY_AFTER_HEALING) {
                    return;
                }
                shoppers.execute(() -> shop(call));
                Thread.sleep(MILLIS_BETWEEN_CALLS);
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }

    private static void shop(Consumer<String> call) {
        try {
            call.accept("kettle");
        } catch (RuntimeException reportedByTheGuard) {
            LoggerFactory.getLogger(Crowd.class).debug("A shopper was turned away", reportedByTheGuard);
        }
    }
}
