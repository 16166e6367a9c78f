package com.example.kafka;

import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Stores orders or fails, and remembers which. */
final class Backend {

    final List<Integer> stored = new CopyOnWriteArrayList<>();
    final List<Integer> failed = new CopyOnWriteArrayList<>();
    private final IntPredicate fails;

    Backend(IntPredicate fails) {
        this.fails = fails;
    }

    static Backend healthy() {
        return new Backend(order -> false);
    }

    static Backend poisonedBy(int poison) {
        return new Backend(order -> order == poison);
    }

    static Backend failingFirst(int calls) {
        AtomicInteger seen = new AtomicInteger();
        return new Backend(order -> seen.incrementAndGet() <= calls);
    }

    static Backend downFrom(int first, Duration outage) {
        AtomicReference<Long> end = new AtomicReference<>();
        return new Backend(order -> {
            if (order == first) {
                end.compareAndSet(null, System.nanoTime() + outage.toNanos());
            }
            return end.get() != null && System.nanoTime() - end.get() < 0;
        });
    }

    void store(String value) {
        int order = Integer.parseInt(value);
        if (fails.test(order)) {
            failed.add(order);
            throw new UncheckedIOException(new ConnectException("Connection refused"));
        }
        stored.add(order);
    }

    int failuresOf(int order) {
        return Collections.frequency(failed, order);
    }

    List<Integer> missingOf(int records) {
        return IntStream.range(0, records)
                .boxed()
                .filter(order -> !stored.contains(order))
                .toList();
    }
}
