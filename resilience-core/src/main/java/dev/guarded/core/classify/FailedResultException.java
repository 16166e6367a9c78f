package dev.guarded.core.classify;

import org.jspecify.annotations.Nullable;

/** Stands for a returned value that counts as a failure. Fallbacks and reports see it; the caller gets the value. */
public final class FailedResultException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final transient @Nullable HttpReply reply;

    private final boolean fromHandler;

    FailedResultException(@Nullable HttpReply reply, boolean fromHandler) {
        super(
                reply == null ? "The result matched failWhen" : "The response has status " + reply.status(),
                null,
                true,
                false);
        this.reply = reply;
        this.fromHandler = fromHandler;
    }

    public static FailedResultException matched() {
        return new FailedResultException(null, false);
    }

    /** Returns whether it is a 4xx that one of the application's own request handlers returned. */
    boolean isHandlerResponse() {
        return fromHandler && reply != null && reply.status() / 100 == 4;
    }

    public @Nullable HttpReply reply() {
        return reply;
    }
}
