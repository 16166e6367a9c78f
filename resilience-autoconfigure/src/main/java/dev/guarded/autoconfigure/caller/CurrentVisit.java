package dev.guarded.autoconfigure.caller;

import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** The request of the current thread. It is registered as a service, so that Reactor's automatic propagation has it too. */
public final class CurrentVisit implements ThreadLocalAccessor<Visit> {

    private static final ThreadLocal<@Nullable Visit> CURRENT = new ThreadLocal<>();

    /** Returns this thread's request. */
    public static @Nullable Visit get() {
        return CURRENT.get();
    }

    /** Sets this thread's request, or none. */
    public static void set(@Nullable Visit visit) {
        CURRENT.set(visit);
    }

    @Override
    public Object key() {
        return Visit.KEY;
    }

    @Override
    public @Nullable Visit getValue() {
        return get();
    }

    @Override
    public void setValue(Visit visit) {
        set(visit);
    }

    @Override
    public void setValue() {
        set(null);
    }
}
