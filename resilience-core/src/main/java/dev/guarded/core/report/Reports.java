package dev.guarded.core.report;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.guarded.CallRejectedException;
import dev.guarded.Category;
import dev.guarded.Classification;
import dev.guarded.ErrorReport;
import dev.guarded.Outcome;
import dev.guarded.core.classify.Classifier;
import dev.guarded.core.classify.Verdict;
import dev.guarded.core.fault.Fault;
import dev.guarded.core.incident.Audience;
import dev.guarded.core.incident.Filing;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.incident.Incidents;
import dev.guarded.core.incident.Origin;
import dev.guarded.core.nest.Nesting;
import dev.guarded.core.nest.Scope;
import dev.guarded.core.policy.ErrorLists;
import dev.guarded.core.redact.RedactedError;
import dev.guarded.core.redact.Redactor;
import dev.guarded.core.time.TimeSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The way into the pipeline, for guards and for the boundaries outside them. It never blocks or throws. */
public final class Reports implements Incidents {

    private static final Verdict BUG = Verdict.of(Classification.of(Category.BUG));
    private static final Audience LOG_ONLY = new Audience(false, true);
    private static final Audience REPORTERS_ONLY = new Audience(true, false);

    private final ReportingPolicy policy;
    private final TimeSource time;
    private final Classifier classifier;
    private final Nesting nesting;
    private final Dispatcher dispatcher;
    private final Ledger ledger;
    private final Supplier<Map<String, String>> callerContext;
    private final Folder folder;
    private final Folder untrustedFolder;
    private final Fault fault = new Fault("Filing a failure", "It was not reported.");
    private final Fault contextFault = new Fault("Reading the caller's context", "The report went without it.");

    /** The supplier reads the context of the thread that it is called on. */
    public Reports(
            ReportingPolicy policy,
            TimeSource time,
            Classifier classifier,
            Nesting nesting,
            Dispatcher dispatcher,
            Ledger ledger,
            Supplier<Map<String, String>> callerContext) {
        this.policy = policy;
        this.time = time;
        this.classifier = classifier;
        this.nesting = nesting;
        this.dispatcher = dispatcher;
        this.ledger = ledger;
        this.callerContext = callerContext;
        this.folder = new Folder(policy, time, dispatcher::send);
        this.untrustedFolder = new Folder(policy, time, dispatcher::send);
    }

    @Override
    public Filing file(
            Throwable error, Incident incident, @Nullable String filedAs, boolean quiet, boolean recovering) {
        try {
            Audience audience = incident.audience(error);
            // An inner guard gives even an unreported failure an id, which leads nowhere.
            if (filedAs != null && audience.any()) {
                ledger.note(error, incident, filedAs, true);
                return Filing.under(filedAs);
            }
            // An open breaker rejects at full speed, and a weak reference to each rejection would be its largest cost.
            boolean remember = !(recovering && error instanceof CallRejectedException);
            return open(error, incident, quiet ? audience.and(LOG_ONLY) : audience, remember);
        } catch (Throwable thrown) {
            fault.contain(thrown);
            return Filing.under(Draft.newId());
        }
    }

    @Override
    public void expect(Throwable error, Incident incident) {
        fault.run(() -> {
            Ledger.Entry known = ledger.find(error);
            ledger.note(
                    error,
                    incident,
                    known == null ? null : known.errorId(),
                    incident.verdict().reported());
        });
    }

    @Override
    public String report(Throwable error) {
        return requireNonNullElse(
                fileOnce(error, Origin.boundary("(manual)", ""), true, Audience.ALL)
                        .errorId(),
                Draft.newId());
    }

    /**
     * Reports an error that nobody caught, unless that was done before.
     *
     * @param boundary where it escaped to, which stands as its guard if it came through none
     * @param passedOn whether it goes on to the handler that logs it without Guarded, which makes ours a second entry
     */
    public Ledger.Entry escaped(Throwable error, String boundary, String method, boolean passedOn) {
        return fileOnce(error, Origin.boundary(boundary, method), false, passedOn ? REPORTERS_ONLY : Audience.ALL);
    }

    /** Returns whether {@link #escaped} would report an error or, as the application asks, keep it from the reporters. */
    public boolean accountsFor(Throwable error) {
        Ledger.Entry known = ledger.find(error);
        Category category = (known != null ? known.incident().verdict() : verdictOn(error)).category();
        return Verdict.isReported(category) || category == Category.CLIENT || policy.ignores(error);
    }

    /** Reports an error from outside the service. It is folded and queued apart, so it crowds out nothing. */
    public String reportUntrusted(
            String boundary, String fingerprint, ErrorReport.ErrorCopy error, Map<String, String> context) {
        Incident incident = new Incident(Origin.boundary(boundary, ""), BUG, Audience.ALL, null, false);
        Kind kind = new Kind(boundary, Category.BUG, Audience.ALL, error.type(), fingerprint);
        Folder.Counted counted = untrustedFolder.count(
                kind, () -> new Draft(time.now(), incident, Audience.ALL, true, () -> error, policy.redactor()));
        Filing filing = follow(counted, () -> context);
        filing.close(Outcome.FAILED);
        return filing.errorId();
    }

    /** Returns the folded reports that are still counting, whose ids callers have already been given. */
    public List<ErrorReport> pending() {
        return Stream.concat(folder.open().stream(), untrustedFolder.open().stream())
                .map(Draft::finish)
                .toList();
    }

    /** Sends the open folds and waits for delivery, for at most the given time. */
    public void flush(long nanos) {
        folder.flush();
        untrustedFolder.flush();
        dispatcher.drain(nanos);
    }

    /** Flushes, and gives every kind of failure a fresh burst. */
    public void reset() {
        folder.clear();
        untrustedFolder.clear();
        dispatcher.drain(policy.shutdownTimeout());
    }

    private Ledger.Entry fileOnce(Throwable error, Origin boundary, boolean asked, Audience allowed) {
        Ledger.Entry known = fault.get(() -> Optional.ofNullable(ledger.find(error)), Optional.<Ledger.Entry>empty())
                .orElse(null);
        if (known != null
                && known.errorId() != null
                && (!asked || known.incident().wanted().reporters())) {
            return known;
        }
        Incident found =
                known != null ? known.incident() : new Incident(boundary, verdictOn(error), Audience.ALL, null, false);
        Incident incident = asked ? found.wantedByAll() : found;
        try {
            Audience audience =
                    asked ? Audience.ALL : incident.audienceIfUncaught(error).and(allowed);
            Scope scope = nesting.current();
            open(error, incident, scope != null && scope.quiet() ? audience.and(LOG_ONLY) : audience, true)
                    .close(Outcome.FAILED);
            return requireNonNull(ledger.find(error));
        } catch (Throwable thrown) {
            fault.contain(thrown);
            return new Ledger.Entry(incident, null, false, false);
        }
    }

    private Verdict verdictOn(Throwable error) {
        return error instanceof Error ? BUG : classifier.classify(error, ErrorLists.NONE, null, null);
    }

    private Filing open(Throwable error, Incident incident, Audience audience, boolean remember) {
        boolean ignored = policy.ignores(error);
        if (ignored || !audience.any()) {
            ledger.note(error, incident, null, ignored || incident.verdict().reported());
            LogReporter.debug(incident);
            return Filing.under(Draft.newId());
        }
        Redactor redactor = policy.redactor();
        Folder.Counted counted = folder.count(
                Kind.of(error, incident, audience, classifier.ownCode()),
                () -> new Draft(
                        time.now(), incident, audience, false, () -> RedactedError.of(error, redactor), redactor));
        if (remember) {
            ledger.note(error, incident, counted.draft().id, true);
        }
        return follow(counted, callerContext);
    }

    private Filing follow(Folder.Counted counted, Supplier<Map<String, String>> context) {
        Draft draft = counted.draft();
        if (counted.role() == Folder.Role.FOLDED) {
            return Filing.under(draft.id);
        }
        draft.noteCaller(contextFault.get(context, Map.of()), dispatcher.bind(draft.audience));
        // A fallback that hangs must not keep its failure from being reported.
        TimeSource.Timer overdue = counted.role() == Folder.Role.ALONE
                ? time.schedule(() -> dispatcher.send(draft), policy.window())
                : null;
        return new Filing() {
            @Override
            public String errorId() {
                return draft.id;
            }

            @Override
            public void close(Outcome outcome) {
                draft.noteOutcome(outcome);
                if (overdue != null) {
                    overdue.cancel();
                    fault.run(() -> dispatcher.send(draft));
                }
            }
        };
    }
}
