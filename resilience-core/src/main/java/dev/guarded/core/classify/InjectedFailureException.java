package dev.guarded.core.classify;

/** A failure that the guard's {@code chaos} settings made up. It counts as {@code UNAVAILABLE}. */
public final class InjectedFailureException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    public InjectedFailureException() {
        super("Injected by chaos.failure-rate", null, true, false);
    }
}
