package dev.guarded.core.engine;

import dev.guarded.Category;
import dev.guarded.Outcome;
import dev.guarded.core.incident.FailedAttempt;
import dev.guarded.core.incident.FailureOrigin;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.incident.ReportHandle;
import dev.guarded.core.scope.InnerFailure;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.ContextPropagator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * A call that has failed for good. It sees to it that the failure is reported once, here or by a guard further out.
 *
 * @param exhausted whether a guard further out must not retry it
 */
record FailedCall(Call call, AttemptFailure setback, Incident incident, boolean exhausted) {

    /** How long an inner failure waits to learn whether it ends the outer call too. */
    private static final long MAX_HOLD = TimeUnit.SECONDS.toNanos(5);

    static FailedCall of(
            Call call, AttemptFailure setback, GiveUpReason stop, List<FailedAttempt> trail, boolean mayHaveActed) {
        Operation operation = call.operation();
        String name = call.guard.name();
        Supplier<String> notRetried = () -> stop.explain(name);
        boolean exhausted = stop.bindsOuterGuards(call.attempts());
        if (setback.inner() == null) {
            FailureOrigin here =
                    new FailureOrigin(pathOf(call), operation.method(), call.attempts(), trail, notRetried);
            return new FailedCall(
                    call,
                    setback,
                    new Incident(here, setback.verdict(), operation.audience(), operation.message(), mayHaveActed),
                    exhausted);
        }
        // The report names the guard where the failure arose, with the attempts of the guard that did the retrying.
        Incident inner = setback.inner().incident();
        FailureOrigin there = inner.origin();
        FailureOrigin origin = call.attempts() > Math.max(1, there.attempts())
                ? new FailureOrigin(there.path(), there.method(), call.attempts(), trail, notRetried)
                : there;
        String message = operation.message() != null ? operation.message() : inner.message();
        Incident merged = new Incident(
                origin,
                setback.verdict(),
                operation.audience().and(inner.wanted()),
                message,
                mayHaveActed || inner.mayHaveActed());
        return new FailedCall(
                call, setback, merged, exhausted || setback.inner().exhausted());
    }

    /** Files the failure here, because this guard is about to recover from it. */
    ReportHandle file() {
        return file(call.caller.context(), true);
    }

    /** Ends the call with something other than its failure. */
    Step replace(ReportHandle handle, Outcome outcome, Step instead) {
        setback.discard(call.engine());
        handle.close(outcome);
        call.finish(outcome, setback.category());
        return instead;
    }

    /** Ends the call with its failure. */
    Step propagate() {
        passOn();
        call.finish(setback.category() == Category.CANCELLED ? Outcome.CANCELLED : Outcome.FAILED, setback.category());
        return setback.toCaller();
    }

    /** Leaves the report to the guard further out, if there is one, which knows what the caller gets in the end. */
    void passOn() {
        Scope parent = call.caller.parent();
        if (parent == null) {
            fileAsFailed(call.caller.context());
            return;
        }
        Engine engine = call.engine();
        ContextPropagator.Snapshot context =
                call.caller.blocking() ? engine.propagator().capture() : call.caller.context();
        InnerFailure failure =
                new InnerFailure(setback.seenAs(), incident, exhausted, setback.filedAs(), () -> fileAsFailed(context));
        engine.incidents().expect(setback.error(), incident);
        failure.reportAfter(engine.time(), MAX_HOLD);
        parent.hold(failure);
    }

    private String fileAsFailed(ContextPropagator.Snapshot context) {
        ReportHandle handle = file(context, false);
        handle.close(Outcome.FAILED);
        return handle.errorId();
    }

    private ReportHandle file(ContextPropagator.Snapshot context, boolean recovering) {
        Scope parent = call.caller.parent();
        try (ContextPropagator.Restore restore = context.enter();
                ContextPropagator.Restore traced = call.span.enter()) {
            return call.engine()
                    .incidents()
                    .file(setback.error(), incident, setback.filedAs(), parent != null && parent.quiet(), recovering);
        }
    }

    private static List<String> pathOf(Call call) {
        Scope parent = call.caller.parent();
        if (parent == null) {
            return List.of(call.guard.name());
        }
        List<String> path = new ArrayList<>();
        parent.addPathTo(path);
        path.add(call.guard.name());
        return List.copyOf(path);
    }
}
