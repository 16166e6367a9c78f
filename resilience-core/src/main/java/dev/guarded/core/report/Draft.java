package dev.guarded.core.report;

import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.Outcome;
import dev.guarded.core.incident.Audience;
import dev.guarded.core.incident.FailedAttempt;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.incident.Origin;
import dev.guarded.core.redact.Redactor;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A report in the making. Callers only note what they know; a reporter's thread does the redacting. */
final class Draft {

    private static final int MAX_CONTEXT_ENTRIES = 64;

    final String id;
    final Audience audience;
    final boolean untrusted;

    private final Instant time;
    private final Incident incident;
    private final Redactor redactor;
    private final Supplier<ErrorReport.ErrorCopy> error;
    private final AtomicLong occurrences = new AtomicLong(1);
    private final AtomicBoolean sent = new AtomicBoolean();

    private volatile Map<String, String> context = Map.of();
    private volatile Map<Outbox, ErrorReporter> bound = Map.of();
    private volatile Outcome outcome = Outcome.FAILED;
    private @Nullable ErrorReport finished;

    Draft(
            Instant time,
            Incident incident,
            Audience audience,
            boolean untrusted,
            Supplier<ErrorReport.ErrorCopy> error,
            Redactor redactor) {
        this.id = newId();
        this.time = time;
        this.incident = incident;
        this.audience = audience;
        this.untrusted = untrusted;
        this.error = error;
        this.redactor = redactor;
    }

    /** Returns an id in the form of a Sentry event's: a version 4 UUID without dashes. */
    static String newId() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        HexFormat hex = HexFormat.of();
        return hex.toHexDigits((random.nextLong() & ~0xF000L) | 0x4000L)
                + hex.toHexDigits((random.nextLong() >>> 2) | Long.MIN_VALUE);
    }

    void noteCaller(Map<String, String> callerContext, Map<Outbox, ErrorReporter> reporters) {
        context = callerContext;
        bound = reporters;
    }

    void noteOutcome(Outcome ended) {
        outcome = ended;
    }

    void countAnother() {
        occurrences.incrementAndGet();
    }

    long occurrences() {
        return occurrences.get();
    }

    /** Returns true the first time only. */
    boolean markSent() {
        return sent.compareAndSet(false, true);
    }

    ErrorReporter reporterFor(Outbox outbox) {
        return bound.getOrDefault(outbox, outbox.reporter());
    }

    synchronized ErrorReport finish() {
        if (finished == null) {
            Origin origin = incident.origin();
            List<ErrorReport.Attempt> trail =
                    origin.trail().stream().map(this::line).toList();
            finished = new Report(
                    id,
                    time,
                    origin.guard(),
                    origin.path(),
                    incident.verdict().category(),
                    outcome,
                    origin.attempts(),
                    occurrences(),
                    error.get(),
                    trail,
                    safeContext(origin));
        }
        return finished;
    }

    private ErrorReport.Attempt line(FailedAttempt attempt) {
        String text = attempt.message().isEmpty()
                ? attempt.type()
                : attempt.type() + ": " + redactor.redact(attempt.message());
        return new Report.Line(
                attempt.number(),
                attempt.category(),
                text,
                Duration.ofNanos(attempt.nanos()),
                Duration.ofNanos(attempt.delay()));
    }

    private Map<String, String> safeContext(Origin origin) {
        Map<String, String> safe = new TreeMap<>();
        context.entrySet().stream()
                .limit(MAX_CONTEXT_ENTRIES)
                .forEach(entry ->
                        safe.put(redactor.redact(entry.getKey()), redactor.redact(entry.getKey(), entry.getValue())));
        safe.put("method", origin.method());
        safe.put("notRetried", origin.notRetried().get());
        safe.values().removeIf(String::isEmpty);
        return Collections.unmodifiableMap(safe);
    }
}
