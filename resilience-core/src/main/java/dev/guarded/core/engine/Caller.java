package dev.guarded.core.engine;

import dev.guarded.core.partition.Partition;
import dev.guarded.core.scope.Scope;
import dev.guarded.core.spi.ContextPropagator;
import dev.guarded.core.time.Nanos;
import org.jspecify.annotations.Nullable;

/**
 * Where a call comes from.
 *
 * @param parent the attempt of the guard further out
 * @param context what to restore on other threads
 * @param blocking whether a thread waits for the call
 */
record Caller(@Nullable Scope parent, ContextPropagator.Snapshot context, boolean blocking, boolean inTransaction) {

    private static final Caller PLAIN = new Caller(null, ContextPropagator.SAME_THREAD, true, false);

    static Caller blocking(@Nullable Scope parent, boolean inTransaction) {
        return parent == null && !inTransaction
                ? PLAIN
                : new Caller(parent, ContextPropagator.SAME_THREAD, true, inTransaction);
    }

    long deadline() {
        return parent == null ? Nanos.NEVER : parent.deadline();
    }

    /** Returns whether the call must stay on its thread, where time limits only stop further attempts. */
    boolean transactionBound() {
        return blocking && inTransaction;
    }

    /** Returns whether an attempt further out already holds a partition's permits. */
    boolean isWithin(Partition partition) {
        return parent != null && parent.isWithin(partition);
    }
}
