package dev.guarded.core.engine;

import dev.guarded.Outcome;

/** Chooses what the caller of a failed call gets: a stale value, the fallback's, an empty one, or the failure. */
final class Recovery {

    private Recovery() {}

    /** Nothing recovers inside a transaction that the failure has spoilt, since a rollback would replace the value. */
    static Step begin(FailedCall failed, boolean spoilsTransaction) {
        Call call = failed.call();
        AttemptFailure setback = failed.setback();
        if (spoilsTransaction || setback.verdict().mustPropagate()) {
            return failed.propagate();
        }
        boolean recoverable = setback.verdict().classification().recoverable();
        Object identity = call.identity();
        Step stale = recoverable && identity != null && !call.emitted() ? call.guard.lastGoodValue(identity) : null;
        if (stale != null) {
            return failed.replace(failed.file(), Outcome.STALE, stale);
        }
        Invocation.Fallback fallback = call.invocation.fallbackFor(setback.error(), recoverable);
        if (fallback != null) {
            return call.fallingBack(new FallbackRun(failed, fallback, failed.file()));
        }
        if (recoverable && call.operation().silent()) {
            return failed.replace(failed.file(), Outcome.SILENCED, new Step.Return(call.invocation.emptyValue()));
        }
        return failed.propagate();
    }
}
