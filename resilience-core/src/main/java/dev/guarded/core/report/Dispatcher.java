package dev.guarded.core.report;

import static java.util.Objects.requireNonNullElse;

import dev.guarded.Alert;
import dev.guarded.core.fault.Fault;
import dev.guarded.core.incident.Audience;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.time.TimeSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Hands reports and alerts to every reporter's outbox. */
public final class Dispatcher {

    private final ReportingPolicy policy;
    private final TimeSource time;
    private final Nesting nesting;
    private final Supplier<List<Subscriber>> reporters;
    private final Outbox log;
    private final Fault lookup =
            new Fault("Finding the ErrorReporter beans", "They get their reports once the application has started.");
    private final List<Draft> early = new ArrayList<>();

    private volatile @Nullable List<Outbox> outboxes;

    /** The reporters come from a supplier, since they may themselves use guards. The log is always among them. */
    public Dispatcher(ReportingPolicy policy, TimeSource time, Nesting nesting, Supplier<List<Subscriber>> reporters) {
        this.policy = policy;
        this.time = time;
        this.nesting = nesting;
        this.reporters = reporters;
        this.log = new Outbox(new LogReporter(), policy, time, nesting);
    }

    /** Sends an alert to every reporter. */
    public void alert(String guard, Alert.Kind kind, String message) {
        Alert alert = new Notice(time.now(), guard, kind, message);
        outboxes().forEach(outbox -> outbox.offer(alert));
    }

    /** Looks the reporters up, if that has not been done, so that no caller has to. */
    public void prepare() {
        outboxes();
    }

    /** Lets each reporter take what it needs from the caller's thread. */
    Map<Outbox, Subscriber> bind(Audience audience) {
        Map<Outbox, Subscriber> bound = new HashMap<>();
        outboxes().stream()
                .filter(outbox -> outbox.wants(audience))
                .forEach(outbox -> bound.put(outbox, outbox.forCaller()));
        return bound;
    }

    void send(Draft draft) {
        if (draft.markSent()) {
            offer(draft, recipients(draft));
        }
    }

    private static void offer(Draft draft, List<Outbox> recipients) {
        recipients.stream().filter(outbox -> outbox.wants(draft.audience)).forEach(outbox -> outbox.offer(draft));
    }

    /** A reporter that calls a guard while it is being created cannot be found yet, so the report is kept for it. */
    private synchronized List<Outbox> recipients(Draft draft) {
        if (outboxes == null && early.size() < policy.queueSize()) {
            early.add(draft);
        }
        return known();
    }

    private synchronized void attach(List<Subscriber> found) {
        if (outboxes == null) {
            List<Outbox> others = found.stream()
                    .map(reporter -> new Outbox(reporter, policy, time, nesting))
                    .toList();
            outboxes = Stream.concat(Stream.of(log), others.stream()).toList();
            early.forEach(draft -> offer(draft, others));
            early.clear();
        }
    }

    /** Waits until all that is queued has been delivered, for at most the given time. */
    void drain(long nanos) {
        List<Outbox> all = known();
        all.forEach(Outbox::tellOfDrops);
        CompletableFuture<?>[] drained = all.stream().map(Outbox::drained).toArray(CompletableFuture<?>[]::new);
        try {
            time.await(CompletableFuture.allOf(drained), nanos);
        } catch (InterruptedException interrupt) {
            Thread.currentThread().interrupt();
        }
        for (int i = 0; i < drained.length; i++) {
            if (!drained[i].isDone()) {
                all.get(i).warnOfBacklog();
            }
        }
    }

    private List<Outbox> known() {
        return requireNonNullElse(outboxes, List.of(log));
    }

    /** Takes no lock, since the supplier may create beans. */
    private List<Outbox> outboxes() {
        if (outboxes == null) {
            lookup.run(() -> attach(reporters.get()));
        }
        return known();
    }
}
