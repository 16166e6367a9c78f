package dev.guarded.core.time;

import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** The library's threads. All are daemons, end when idle and inherit nothing from the thread that made them. */
public final class Threads {

    static final int IDLE_SECONDS = 10;

    private static final int MAX_PLATFORM_WORKERS = 8192;

    private Threads() {}

    /**
     * Returns an executor that starts every task at once. Virtual threads are not the default, because work that computes
     * past its time limit keeps their few carriers from all other work.
     */
    public static Executor workers(boolean virtual) {
        return (virtual ? virtual("guarded-worker") : Optional.<Executor>empty())
                .orElseGet(() -> new ThreadPoolExecutor(
                        0,
                        MAX_PLATFORM_WORKERS,
                        IDLE_SECONDS,
                        TimeUnit.SECONDS,
                        new SynchronousQueue<>(),
                        daemons("guarded-worker")));
    }

    /** Returns one thread with a queue, which the caller must keep bounded. */
    public static Executor single(String name) {
        ThreadPoolExecutor pool = new ThreadPoolExecutor(
                1, 1, IDLE_SECONDS, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), daemons(name));
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }

    static ThreadFactory daemons(String name) {
        AtomicInteger count = new AtomicInteger();
        ClassLoader loader = Thread.currentThread().getContextClassLoader();
        return task -> {
            Thread thread = new Thread(null, task, name + "-" + count.incrementAndGet(), 0, false);
            thread.setDaemon(true);
            thread.setContextClassLoader(loader);
            return thread;
        };
    }

    /** Reflection, because the bytecode is Java 17's. */
    private static Optional<Executor> virtual(String name) {
        try {
            Class<?> type = Class.forName("java.lang.Thread$Builder");
            Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
            type.getMethod("name", String.class, long.class).invoke(builder, name + "-", 1L);
            type.getMethod("inheritInheritableThreadLocals", boolean.class).invoke(builder, false);
            ThreadFactory factory = (ThreadFactory) type.getMethod("factory").invoke(builder);
            ClassLoader loader = Thread.currentThread().getContextClassLoader();
            return Optional.of(task -> {
                Thread thread = factory.newThread(task);
                thread.setContextClassLoader(loader);
                thread.start();
            });
        } catch (ReflectiveOperationException notOnThisJvm) {
            return Optional.empty();
        }
    }
}
