package dev.guarded.core.engine;

import dev.guarded.CallRejectedException;
import dev.guarded.Category;
import dev.guarded.Failure;
import dev.guarded.GuardedException;
import dev.guarded.Outcome;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.incident.Incident;
import dev.guarded.core.incident.ReportHandle;
import dev.guarded.core.spi.Messages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fallback. It runs past its guard's own time limits, which may be the reason why it runs. */
final class FallbackRun extends Run {

    private final FailedCall failed;
    private final Invocation.Fallback fallback;
    private final ReportHandle handle;

    FallbackRun(FailedCall failed, Invocation.Fallback fallback, ReportHandle handle) {
        super(failed.call(), null, 0, failed.call().inheritedDeadline());
        this.failed = failed;
        this.fallback = fallback;
        this.handle = handle;
    }

    @Override
    @Nullable
    Object work() throws Throwable {
        return fallback.recover(new Told(
                failed.setback().error(),
                failed.incident(),
                handle.errorId(),
                call.engine().messages()));
    }

    @Override
    Step returned(@Nullable Object value) {
        close();
        return failed.replace(handle, Outcome.FALLBACK, new Step.Return(value));
    }

    /** Both errors are reported, unless the second only passes on the first. */
    @Override
    Step threw(Throwable thrown) {
        Step toCaller = new Step.Throw(thrown);
        if (passesOn(thrown)) {
            AttemptFailure same =
                    new AttemptFailure(thrown, toCaller, failed.setback().verdict(), null, handle.errorId());
            new FailedCall(call, same, failed.incident(), failed.exhausted()).passOn();
        } else if (!(thrown instanceof Error)) {
            FailedCall.of(
                            call,
                            AttemptFailure.in(this, thrown, toCaller),
                            GiveUpReason.FALLBACK,
                            List.of(),
                            failed.incident().mayHaveActed())
                    .passOn();
        }
        close();
        return failed.replace(handle, Outcome.FAILED, toCaller);
    }

    @Override
    void cancelled() {
        close();
        failed.setback().discard(call.engine());
        handle.close(Outcome.CANCELLED);
    }

    private boolean passesOn(Throwable thrown) {
        List<Throwable> same = thrown instanceof GuardedException ? Causes.of(thrown) : List.of(Causes.unwrap(thrown));
        return Causes.holds(same, Causes.unwrap(failed.setback().error()));
    }

    @Override
    public @Nullable String errorIdOf(Throwable other) {
        Throwable error = failed.setback().error();
        return error instanceof CallRejectedException && Causes.holds(Causes.of(other), error)
                ? handle.errorId()
                : null;
    }

    /** What the fallback is told. */
    private record Told(Throwable error, Incident incident, String errorId, Messages messages) implements Failure {

        @Override
        public Category category() {
            return incident.verdict().category();
        }

        @Override
        public int attempts() {
            return incident.origin().attempts();
        }

        @Override
        public String userMessage() {
            return messages.resolve(incident.messageFor(error), category());
        }

        @Override
        public String toString() {
            return category() + " failure " + errorId;
        }
    }
}
