package dev.guarded.test;

import dev.guarded.Alert;
import dev.guarded.ErrorReport;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.event.GuardListener;
import dev.guarded.core.event.GuardObserver;
import dev.guarded.core.report.ReportSubscriber;
import dev.guarded.core.spi.TestHooks;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** Records calls and reports for the test kit, and injects the planned failures. */
final class Recorder implements GuardObserver, ReportSubscriber, TestHooks {

    final Queue<ErrorReport> reports = new ConcurrentLinkedQueue<>();
    final Queue<Alert> alerts = new ConcurrentLinkedQueue<>();

    private final Map<String, OfGuard> byGuard = new ConcurrentHashMap<>();

    @Override
    public OfGuard observe(String guard) {
        return byGuard.computeIfAbsent(guard, name -> new OfGuard());
    }

    @Override
    public void report(ErrorReport report) {
        reports.add(report);
    }

    @Override
    public void alert(Alert alert) {
        alerts.add(alert);
    }

    @Override
    public boolean skipsBackoff() {
        return true;
    }

    @Override
    public @Nullable Throwable nextFailure(String guard) {
        return observe(guard).nextFailure();
    }

    void clear() {
        byGuard.values().forEach(OfGuard::clear);
        reports.clear();
        alerts.clear();
    }

    static final class OfGuard implements GuardListener {

        private final List<GuardEvent.CallEnded> calls = new ArrayList<>();
        private final Deque<Iterator<Throwable>> planned = new ArrayDeque<>();

        @Override
        public synchronized void on(GuardEvent event) {
            if (event instanceof GuardEvent.CallEnded call) {
                calls.add(call);
            }
        }

        synchronized List<GuardEvent.CallEnded> calls() {
            return List.copyOf(calls);
        }

        synchronized void plan(int times, Throwable error) {
            planned.add(Collections.nCopies(times, error).iterator());
        }

        private synchronized @Nullable Throwable nextFailure() {
            planned.removeIf(errors -> !errors.hasNext());
            return planned.isEmpty() ? null : planned.element().next();
        }

        private synchronized void clear() {
            calls.clear();
            planned.clear();
        }
    }
}
