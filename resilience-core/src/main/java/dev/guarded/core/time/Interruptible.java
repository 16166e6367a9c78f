package dev.guarded.core.time;

import org.jspecify.annotations.Nullable;

/** Lets another thread interrupt one stretch of this thread's work. The interrupt never outlives that stretch. */
public final class Interruptible implements AutoCloseable {

    private @Nullable Thread thread = Thread.currentThread();
    private boolean interrupted;

    /** An interrupt that is pending already is somebody else's, and is left for them. */
    public synchronized void interrupt() {
        if (thread != null && !thread.isInterrupted()) {
            interrupted = true;
            thread.interrupt();
        }
    }

    /** Ends the stretch, on the thread that began it. */
    @Override
    public synchronized void close() {
        thread = null;
        if (interrupted) {
            Thread.interrupted();
        }
    }
}
