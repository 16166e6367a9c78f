package dev.guarded.benchmarks.load;

import dev.guarded.CallRejectedException;
import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;

/** Plays one script to several defences. Each has a backend of its own, and all get the same arrivals. */
record Contest(Script script, int workers, int seed) {

    Map<Defence, Result> between(List<Defence> defences) throws InterruptedException, ExecutionException {
        try (Service service = new Service(List.of(), Defence.SETTING)) {
            return SideBySide.run(defences, defence -> play(defence, service));
        }
    }

    private Result play(Defence defence, Service service) throws IOException, InterruptedException {
        AtomicLong start = new AtomicLong();
        AtomicBoolean opened = new AtomicBoolean();
        try (Backend backend = new Backend(workers, () -> serve(start.get()))) {
            LimitTrace trace = new LimitTrace(service);
            Callable<String> defended = trace.around(defence, defence.around(backend::call, service));
            start.set(System.nanoTime());
            Calls calls = Calls.drive(script, seed, start.get(), () -> noting(opened, defended));
            trace.print();
            return new Result(calls, opened.get());
        }
    }

    private int serve(long start) {
        long now = System.nanoTime();
        Load.waitUntil(now + script.workAt(now - start).toNanos());
        return 200;
    }

    private static String noting(AtomicBoolean opened, Callable<String> call) throws Exception {
        try {
            return call.call();
        } catch (CallNotPermittedException | CallRejectedException refused) {
            if (!(refused instanceof CallRejectedException ours)
                    || ours.reason() == CallRejectedException.Reason.CIRCUIT_OPEN) {
                opened.set(true);
            }
            throw refused;
        }
    }

    /** A defence's calls, and whether an open breaker refused any. */
    record Result(Calls calls, boolean opened) {}
}
