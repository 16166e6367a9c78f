package dev.guarded.autoconfigure.caller;

import dev.guarded.core.scope.CurrentScope;
import dev.guarded.core.scope.Scope;
import io.micrometer.context.ThreadLocalAccessor;
import org.jspecify.annotations.Nullable;

/** Lets context propagation carry an attempt's scope, so that guarded calls on other threads know that they are nested. */
public final class ScopeAccessor implements ThreadLocalAccessor<Scope> {

    private final CurrentScope scopes = new CurrentScope();

    /** It is the key under which an attempt puts its scope in the Reactor context. */
    @Override
    public Object key() {
        return Scope.class;
    }

    @Override
    public @Nullable Scope getValue() {
        return scopes.current();
    }

    @Override
    public void setValue(Scope scope) {
        scopes.restore(scope);
    }

    @Override
    public void setValue() {
        scopes.restore(null);
    }
}
