package dev.guarded.core.report;

import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/** A finished report. */
record ImmutableReport(
        String id,
        Instant time,
        String guard,
        List<String> path,
        Category category,
        Outcome outcome,
        int attempts,
        long occurrences,
        ErrorCopy error,
        List<Attempt> trail,
        Map<String, String> context)
        implements ErrorReport {

    /** One line of the trail. */
    record Line(int number, Category category, String error, Duration duration, Duration delay) implements Attempt {}
}
