package dev.guarded.benchmarks.load;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.springframework.util.Assert;

/** Starts calls on a schedule, however slow the earlier ones are, and times each from when it was due. */
final class Load {

    private static final int MAX_CALLERS = 2000;

    private Load() {}

    static void drive(int perSecond, Duration length, Callable<?> call, Consumer<Sample> samples)
            throws InterruptedException {
        long gap = TimeUnit.SECONDS.toNanos(1) / perSecond;
        drive(
                System.nanoTime(),
                LongStream.iterate(0, due -> due < length.toNanos(), due -> due + gap)
                        .toArray(),
                call,
                samples);
    }

    /** The arrivals are in nanoseconds from the start, in order. */
    static void drive(long start, long[] arrivals, Callable<?> call, Consumer<Sample> samples)
            throws InterruptedException {
        ExecutorService callers = new ThreadPoolExecutor(0, MAX_CALLERS, 5, TimeUnit.SECONDS, new SynchronousQueue<>());
        for (long due : arrivals) {
            waitUntil(start + due);
            callers.execute(() -> {
                boolean succeeded = succeeds(call);
                samples.accept(new Sample(due, System.nanoTime() - start - due, succeeded));
            });
        }
        callers.shutdown();
        Assert.state(callers.awaitTermination(1, TimeUnit.MINUTES), "Some calls never ended");
    }

    static void waitUntil(long moment) {
        while (System.nanoTime() - moment < 0 && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(moment - System.nanoTime());
        }
    }

    private static boolean succeeds(Callable<?> call) {
        try {
            call.call();
            return true;
        } catch (Exception failed) {
            return false;
        }
    }

    /** One call: when it was due and how long it took, in nanoseconds. */
    record Sample(long due, long latency, boolean succeeded) {}
}
