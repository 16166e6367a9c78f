package dev.guarded.autoconfigure.caller;

import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.spi.ContextPropagator;
import io.github.resilience4j.core.metrics.Snapshot;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.context.ThreadLocalAccessor;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.context.i18n.LocaleContextThreadLocalAccessor;
import org.springframework.util.ClassUtils;
import org.springframework.web.context.request.RequestAttributesThreadLocalAccessor;

/**
 * Carries thread-locals with Micrometer's context propagation: all that the application has registered, such as the
 * trace, the security context and the Sentry scope, and also the MDC, the locale and the request.
 */
public final class MicrometerContextPropagator implements ContextPropagator {

    private static final Restore NOTHING = () -> {};

    private final List<ThreadLocalAccessor<?>> own = new ArrayList<>();
    private final CallbackErrors callbackErrors =
            new CallbackErrors("Carrying context to another thread", "The call went on without it.");

    private volatile Factories factories;

    /** Adds its own accessors to the global ones, but not to the global registry, which Reactor acts on. */
    public MicrometerContextPropagator(@Nullable ClassLoader loader) {
        own.addAll(List.of(new Slf4jThreadLocalAccessor(), new LocaleContextThreadLocalAccessor()));
        if (ClassUtils.isPresent("org.springframework.web.context.request.RequestAttributes", loader)
                && ClassUtils.isPresent("jakarta.servlet.ServletRequest", loader)) {
            own.add(requestAttributes());
        }
        this.factories = build(own);
    }

    @Override
    public Snapshot capture() {
        try {
            ContextSnapshot snapshot = factories().replacing().captureAll();
            return () -> enter(snapshot::setThreadLocals);
        } catch (RuntimeException thrown) {
            callbackErrors.contain(thrown);
            return SAME_THREAD;
        }
    }

    /** Sets the thread-locals that a context, such as Reactor's, has values for, and leaves the others. */
    public Restore enterFrom(Object context) {
        return enter(() -> factories().adding().setThreadLocalsFrom(context));
    }

    private Restore enter(Supplier<ContextSnapshot.Scope> entering) {
        try {
            ContextSnapshot.Scope scope = entering.get();
            return () -> callbackErrors.run(scope::close);
        } catch (RuntimeException thrown) {
            callbackErrors.contain(thrown);
            return NOTHING;
        }
    }

    /** Libraries register accessors while the application starts, so the copy is renewed when the registry grows. */
    private Factories factories() {
        Factories known = factories;
        if (known.globalCount()
                != ContextRegistry.getInstance().getThreadLocalAccessors().size()) {
            known = build(own);
            factories = known;
        }
        return known;
    }

    private static Factories build(List<ThreadLocalAccessor<?>> own) {
        ContextRegistry global = ContextRegistry.getInstance();
        List<ThreadLocalAccessor<?>> registered = List.copyOf(global.getThreadLocalAccessors());
        ContextRegistry registry = new ContextRegistry();
        global.getContextAccessors().forEach(registry::registerContextAccessor);
        own.forEach(registry::registerThreadLocalAccessor);
        // The engine sets the scope itself.
        registered.stream()
                .filter(accessor -> !(accessor instanceof ScopeAccessor))
                .forEach(registry::registerThreadLocalAccessor);
        return new Factories(
                registered.size(),
                ContextSnapshotFactory.builder()
                        .contextRegistry(registry)
                        .clearMissing(true)
                        .build(),
                ContextSnapshotFactory.builder().contextRegistry(registry).build());
    }

    private static ThreadLocalAccessor<?> requestAttributes() {
        return new RequestAttributesThreadLocalAccessor();
    }

    private record Factories(int globalCount, ContextSnapshotFactory replacing, ContextSnapshotFactory adding) {}
}
