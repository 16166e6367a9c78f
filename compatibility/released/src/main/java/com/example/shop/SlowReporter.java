package com.example.shop;

import dev.guarded.Alert;
import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.Guards;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A reporter that can be held up, so that reports wait in its queue. */
@RestController
class SlowReporter implements ErrorReporter {

    private final ObjectProvider<Guards> guards;
    private final AtomicInteger received = new AtomicInteger();
    private final CompletableFuture<Integer> receivedBeforeDrops = new CompletableFuture<>();
    private volatile CompletableFuture<Void> gate = CompletableFuture.completedFuture(null);

    SlowReporter(ObjectProvider<Guards> guards) {
        this.guards = guards;
    }

    @GetMapping("/reporter/hold/{reports}")
    void hold(@PathVariable int reports) {
        gate = new CompletableFuture<>();
        for (int i = 0; i < reports; i++) {
            guards.getObject().report(new IllegalStateException("This waits in the queue."));
        }
    }

    /** Answers with the number of reports that came before the alert that the rest were dropped. */
    @GetMapping("/reporter/release")
    int release() {
        gate.complete(null);
        return receivedBeforeDrops.completeOnTimeout(-1, 30, TimeUnit.SECONDS).join();
    }

    @Override
    public void report(ErrorReport report) {
        gate.join();
        received.incrementAndGet();
    }

    @Override
    public void alert(Alert alert) {
        if (alert.kind() == Alert.Kind.REPORTS_DROPPED) {
            receivedBeforeDrops.complete(received.get());
        }
    }
}
