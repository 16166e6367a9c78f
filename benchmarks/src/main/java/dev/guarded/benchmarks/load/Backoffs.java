package dev.guarded.benchmarks.load;

import dev.guarded.Guard;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Many asynchronous calls, all waiting in backoff at once. */
public final class Backoffs {

    private Backoffs() {}

    /** Returns the result in a sentence. */
    public static String measure(int calls, Duration backoff) {

        String retry = "guarded.defaults.retry.";
        try (Service service = new Service(
                List.of(),
                retry + "budget.enabled=false",
                retry + "jitter=none",
                retry + "initial-delay=" + backoff,
                retry + "max-delay=" + backoff)) {
            Guard guard = service.guard();
            IOException refused = new ConnectException();

            List<CompletableFuture<String>> results = Stream.generate(AtomicBoolean::new)
                    .limit(calls)
                    .map(tried -> guard.<String>callAsync(() -> tried.getAndSet(true)
                            ? CompletableFuture.completedFuture("ok")
                            : CompletableFuture.failedFuture(refused)))
                    .toList();
            long waiting = results.stream().filter(result -> !result.isDone()).count();
            long whileWaiting = Soak.libraryThreads();
            long heap = Soak.liveHeapMegabytes();
            long succeeded = results.stream()
                    .map(CompletableFuture::join)
                    .filter("ok"::equals)
                    .count();
            return String.format(
                    Locale.ROOT,
                    "%,d async calls waited in backoff at once, with %d of the library's threads alive and %d MB of heap. After their retries it had %d threads, and %,d succeeded.",
                    waiting,
                    whileWaiting,
                    heap,
                    Soak.libraryThreads(),
                    succeeded);
        }
    }
}
