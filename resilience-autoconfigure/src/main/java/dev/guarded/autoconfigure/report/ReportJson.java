package dev.guarded.autoconfigure.report;

import dev.guarded.Alert;
import dev.guarded.ErrorReport;
import dev.guarded.core.report.ReporterCounts;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.util.StringUtils;

/** Reports and alerts as maps that can be written as JSON. */
public final class ReportJson {

    private ReportJson() {}

    /** Returns a report's fields, less its stack, trail and context. */
    public static Map<String, Object> brief(ErrorReport report) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("id", report.id());
        json.put("time", report.time().toString());
        json.put("guard", report.guard());
        json.put("path", report.path());
        json.put("category", report.category().name());
        json.put("outcome", report.outcome().name());
        json.put("attempts", report.attempts());
        json.put("occurrences", report.occurrences());
        json.put(
                "error",
                Map.of(
                        "type",
                        report.error().type(),
                        "message",
                        StringUtils.truncate(report.error().message(), 200)));
        return json;
    }

    /** Returns a report's fields. */
    public static Map<String, Object> of(ErrorReport report) {
        Map<String, Object> json = brief(report);
        json.put("error", error(report.error(), true));
        json.put("trail", report.trail().stream().map(ReportJson::attempt).toList());
        json.put("context", report.context());
        return json;
    }

    /** Returns an alert's fields. */
    public static Map<String, Object> of(Alert alert) {
        return Map.of(
                "time",
                alert.time().toString(),
                "guard",
                alert.guard(),
                "kind",
                alert.kind().name(),
                "message",
                alert.message());
    }

    public static Map<String, Object> of(ReporterCounts counts) {
        return Map.of(
                "name",
                counts.name(),
                "delivered",
                counts.delivered(),
                "dropped",
                counts.dropped(),
                "queued",
                counts.queued());
    }

    private static Map<String, Object> error(ErrorReport.ErrorCopy error, boolean withCauses) {
        Map<String, Object> json = new LinkedHashMap<>();
        json.put("type", error.type());
        json.put("message", error.message());
        json.put(
                "frames",
                error.frames().stream().map(StackTraceElement::toString).toList());
        if (withCauses) {
            json.put(
                    "causes",
                    error.causes().stream().map(cause -> error(cause, false)).toList());
        }
        json.put(
                "suppressed",
                error.suppressed().stream().map(other -> error(other, true)).toList());
        return json;
    }

    private static Map<String, Object> attempt(ErrorReport.Attempt attempt) {
        return Map.of(
                "number",
                attempt.number(),
                "category",
                attempt.category().name(),
                "error",
                attempt.error(),
                "durationMillis",
                attempt.duration().toMillis(),
                "delayMillis",
                attempt.delay().toMillis());
    }
}
