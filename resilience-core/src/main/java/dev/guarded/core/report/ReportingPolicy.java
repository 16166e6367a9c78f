package dev.guarded.core.report;

import dev.guarded.core.classify.Causes;
import dev.guarded.core.redact.Redactor;
import java.util.List;

/**
 * The {@code guarded.reporting} settings. Times are nanoseconds.
 *
 * @param ignore exception classes that are neither reported nor logged, as the error or as a cause
 */
public record ReportingPolicy(
        int burst,
        long window,
        int queueSize,
        long shutdownTimeout,
        int alertThreshold,
        List<Class<?>> ignore,
        Redactor redactor) {

    boolean ignores(Throwable error) {
        return !ignore.isEmpty() && ignore.stream().anyMatch(type -> Causes.find(error, type) != null);
    }
}
