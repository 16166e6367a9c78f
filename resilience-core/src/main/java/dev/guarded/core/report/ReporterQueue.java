package dev.guarded.core.report;

import dev.guarded.Alert;
import dev.guarded.core.incident.Audience;
import dev.guarded.core.scope.CurrentScope;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.time.Threads;
import dev.guarded.core.time.TimeSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One reporter's bounded queue and its thread. What the queue cannot take is counted and told. */
final class ReporterQueue {

    private static final Logger LOG = LoggerFactory.getLogger(ReporterQueue.class);

    /** Alerts are few and matter most when the queue is full, so they have room of their own. */
    private static final int ROOM_FOR_ALERTS = 100;

    /** Reports from browsers may fill only this part of the queue. */
    private static final int UNTRUSTED_SHARE = 10;

    private final ReportSubscriber reporter;
    private final String name;
    private final ReportingPolicy policy;
    private final TimeSource time;
    private final CurrentScope currentScope;
    private final Executor thread = Threads.single("guarded-reporter");
    private final AtomicInteger queued = new AtomicInteger();
    private final AtomicInteger untrustedQueued = new AtomicInteger();
    private final AtomicLong dropped = new AtomicLong();
    private final CallbackErrors errors;

    ReporterQueue(ReportSubscriber reporter, ReportingPolicy policy, TimeSource time, CurrentScope currentScope) {
        this.reporter = reporter;
        this.name = reporter.name();
        this.policy = policy;
        this.time = time;
        this.currentScope = currentScope;
        this.errors = new CallbackErrors("The reporter " + name, "It missed that report; the other reporters did not.");
    }

    ReportSubscriber reporter() {
        return reporter;
    }

    boolean wants(Audience audience) {
        return reporter.wants(audience);
    }

    ReportSubscriber forCaller() {
        return errors.get(reporter::forCaller, reporter);
    }

    void offer(PendingReport pending) {
        Runnable delivery = () -> pending.boundTo(reporter).report(pending.finish());
        boolean taken = pending.untrusted
                ? offer(delivery, untrustedQueued, Math.max(1, policy.queueSize() / UNTRUSTED_SHARE))
                : offer(delivery, queued, policy.queueSize());
        if (!taken) {
            drop(pending.occurrences());
        }
    }

    void offer(Alert alert) {
        if (!tryAlert(alert)) {
            drop(1);
        }
    }

    /** Returns what completes when all that is queued now has been delivered. */
    CompletableFuture<Void> drained() {
        return queued.get() + untrustedQueued.get() == 0
                ? CompletableFuture.completedFuture(null)
                : CompletableFuture.runAsync(() -> {}, thread);
    }

    /** Tells of what a flush that ran out of time leaves behind. */
    void warnOfBacklog() {
        int left = queued.get() + untrustedQueued.get();
        if (left > 0) {
            LOG.warn(
                    "The reporter {} still has {} reports to deliver after guarded.reporting.shutdown-timeout.",
                    name,
                    left);
        }
    }

    /** Logs the count of what was dropped and alerts the reporter itself, whose own records have the gap. */
    void tellOfDrops() {
        long failures = dropped.getAndSet(0);
        if (failures > 0) {
            String message = "The reporter " + name + " fell behind, and missed the reports of " + failures
                    + " failures. Its queue holds guarded.reporting.queue-size reports.";
            LOG.warn("{}", message);
            tryAlert(new ImmutableAlert(time.now(), "(reporting)", Alert.Kind.REPORTS_DROPPED, message));
        }
    }

    private boolean tryAlert(Alert alert) {
        return offer(() -> reporter.alert(alert), queued, policy.queueSize() + ROOM_FOR_ALERTS);
    }

    private boolean offer(Runnable delivery, AtomicInteger count, int limit) {
        if (count.getAndUpdate(size -> size < limit ? size + 1 : size) >= limit) {
            return false;
        }
        thread.execute(() -> {
            currentScope.within(Scope.ofReporter(), () -> errors.run(delivery));
            if (count.get() == 1) {
                tellOfDrops();
            }
            count.decrementAndGet();
        });
        return true;
    }

    /** Drops are announced when the queue empties. A timer announces them too, in case the reporter hangs. */
    private void drop(long failures) {
        if (dropped.getAndAdd(failures) == 0) {
            time.schedule(this::tellOfDrops, policy.window());
        }
    }
}
