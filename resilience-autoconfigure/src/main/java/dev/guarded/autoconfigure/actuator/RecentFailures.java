package dev.guarded.autoconfigure.actuator;

import dev.guarded.ErrorReport;
import dev.guarded.autoconfigure.web.BrowserErrors;
import dev.guarded.core.incident.Audience;
import dev.guarded.core.report.ReportSubscriber;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The latest reports. Those from browsers are kept apart, so that they push out none of the server's. */
final class RecentFailures implements ReportSubscriber {

    private static final int MAX_OWN = 200;
    private static final int MAX_FROM_BROWSERS = 20;

    private final Deque<ErrorReport> own = new ArrayDeque<>();
    private final Deque<ErrorReport> fromBrowsers = new ArrayDeque<>();

    @Override
    public boolean wants(Audience audience) {
        return true;
    }

    @Override
    public synchronized void report(ErrorReport report) {
        boolean browser = report.guard().equals(BrowserErrors.BOUNDARY);
        Deque<ErrorReport> kept = browser ? fromBrowsers : own;
        kept.addFirst(report);
        if (kept.size() > (browser ? MAX_FROM_BROWSERS : MAX_OWN)) {
            kept.removeLast();
        }
    }

    /** Returns the kept reports and those that are still being aggregated, newest first. */
    synchronized List<ErrorReport> with(List<ErrorReport> pending) {
        Map<String, ErrorReport> byId = new HashMap<>();
        Stream.of(pending, own, fromBrowsers)
                .flatMap(Collection::stream)
                .forEach(report -> byId.put(report.id(), report));
        return byId.values().stream()
                .sorted(Comparator.comparing(ErrorReport::time)
                        .thenComparing(ErrorReport::occurrences)
                        .reversed())
                .toList();
    }
}
