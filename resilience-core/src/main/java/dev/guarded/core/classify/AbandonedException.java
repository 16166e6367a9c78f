package dev.guarded.core.classify;

import java.util.concurrent.CancellationException;

/**
 * What a guard cancels a future with. Other callers may share that future, as they do in an asynchronous cache, and for
 * them it is a timeout to recover from, not a cancellation of their own.
 */
public final class AbandonedException extends CancellationException {

    private static final long serialVersionUID = 1L;

    public AbandonedException() {
        super("A guarded call stopped waiting for this future, and cancelled it");
    }
}
