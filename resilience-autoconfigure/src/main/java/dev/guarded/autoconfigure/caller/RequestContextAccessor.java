package dev.guarded.autoconfigure.caller;

import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** The request of the current thread. It is registered as a service, so that Reactor's automatic propagation has it too. */
public final class RequestContextAccessor implements ThreadLocalAccessor<RequestContext> {

    private static final ThreadLocal<@Nullable RequestContext> CURRENT = new ThreadLocal<>();

    public static @Nullable RequestContext get() {
        return CURRENT.get();
    }

    public static void set(@Nullable RequestContext requestContext) {
        CURRENT.set(requestContext);
    }

    @Override
    public Object key() {
        return RequestContext.KEY;
    }

    @Override
    public @Nullable RequestContext getValue() {
        return get();
    }

    @Override
    public void setValue(RequestContext requestContext) {
        set(requestContext);
    }

    @Override
    public void setValue() {
        set(null);
    }
}
