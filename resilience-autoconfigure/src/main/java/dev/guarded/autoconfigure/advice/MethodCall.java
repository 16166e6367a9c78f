package dev.guarded.autoconfigure.advice;

import dev.guarded.autoconfigure.method.MethodExpression;
import dev.guarded.core.engine.Invocation;
import dev.guarded.core.engine.Operation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.context.annotation.Fallback;

/**
 * One call of a guarded method, as the engine sees it.
 *
 * @param reactiveUser the user in the subscriber's context, which no thread-local holds
 */
record MethodCall(
        GuardedMethod method,
        ProxyMethodInvocation original,
        @Nullable String reactiveUser) implements Invocation {

    @Override
    public Operation operation() {
        return method.plan().operation();
    }

    @Override
    public Class<?> owner() {
        return method.plan().declaration().owner();
    }

    @Override
    public @Nullable Object proceed() throws Throwable {
        return method.plan().returnType().fromOwnForm(RemainingInterceptors.proceed(original));
    }

    @Override
    public @Nullable Object key() {
        MethodExpression key = method.plan().key();
        return key == null ? null : key.valueFor(original.getArguments());
    }

    @Override
    public boolean failsOn(@Nullable Object result) {
        MethodExpression failWhen = method.plan().failWhen();
        return failWhen != null && failWhen.holdsFor(original.getArguments(), result);
    }

    @Override
    public @Nullable Object identity() {
        return CallIdentity.of(
                original.getThis(),
                method.plan().declaration().method(),
                original.getArguments(),
                () -> reactiveUser != null ? reactiveUser : method.caller().user());
    }

    @Override
    public @Nullable Fallback fallbackFor(Throwable error, boolean recoverable) {
        return method.plan().fallbacks().choose(error, recoverable, original.getThis(), original.getArguments());
    }

    @Override
    public @Nullable Object emptyValue() {
        return method.plan().emptyValue().get();
    }
}
