package dev.guarded.demo.backend;

import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** An overloaded backend's four workers and their queue. Together they serve 80 requests a second. */
final class Workers implements AutoCloseable {

    private static final int WORKERS = 4;
    private static final int QUEUE = 200;
    private static final long MILLIS_PER_REQUEST = 50;

    private final ThreadPoolExecutor pool = new ThreadPoolExecutor(
            WORKERS,
            WORKERS,
            0,
            TimeUnit.SECONDS,
            new ArrayBlockingQueue<>(QUEUE),
            new CustomizableThreadFactory("backend-worker-"));

    /** Sends the answer when a worker has done the request, or the refusal at once if the queue is full. */
    void serve(Runnable answer, Runnable refusal) {
        try {
            pool.execute(() -> work(answer));
        } catch (RejectedExecutionException full) {
            refusal.run();
        }
    }

    @Override
    public void close() {
        pool.shutdownNow();
    }

    private static void work(Runnable answer) {
        try {
            Thread.sleep(MILLIS_PER_REQUEST);
            answer.run();
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }
}
