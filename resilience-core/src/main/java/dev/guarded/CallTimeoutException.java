package dev.guarded;

/** An attempt ran past the guard's {@code timeout}, or the call past its {@code deadline}. */
public final class CallTimeoutException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    /** Creates one that says which limit passed. */
    public CallTimeoutException(String message) {
        super(message);
    }
}
