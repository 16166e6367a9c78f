package dev.guarded.autoconfigure.advice;

import static java.util.Objects.requireNonNull;

import dev.guarded.autoconfigure.caller.CallerContext;
import dev.guarded.autoconfigure.method.MethodPlan;
import dev.guarded.autoconfigure.reactor.ReactiveCalls;
import dev.guarded.core.engine.GuardRuntime;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;

/** A guarded method of one bean, joined to its guard. */
record GuardedMethod(
        MethodPlan plan,
        GuardRuntime guard,
        CallerContext caller,
        @Nullable ReactiveCalls reactive) {

    @Nullable
    Object call(ProxyMethodInvocation invocation) throws Throwable {
        if (!guard.policy().enabled()) {
            guard.passThrough(plan.operation(), null);
            Object result = invocation.proceed();
            return reactive == null ? result : ReactiveCalls.passThrough(guard, plan.operation(), result);
        }
        return switch (plan.returnType()) {
            case VALUE -> guard.call(new MethodCall(this, invocation, null));
            case ASYNC_VALUE -> callToFuture(new MethodCall(this, invocation, null));
            case STAGE -> guard.callAsync(new MethodCall(this, invocation, null));
            case MONO -> requireNonNull(reactive).mono(guard, user -> new MethodCall(this, invocation, user));
            case FLUX -> requireNonNull(reactive).flux(guard, user -> new MethodCall(this, invocation, user));
        };
    }

    private CompletableFuture<?> callToFuture(MethodCall call) {
        try {
            return CompletableFuture.completedFuture(guard.call(call));
        } catch (Throwable error) {
            return CompletableFuture.failedFuture(error);
        }
    }
}
