package dev.guarded.autoconfigure.advice;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.framework.ReflectiveMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;

/** Runs what comes after the guard in a proxy, as often as there are attempts. */
final class RemainingInterceptors {

    private static final @Nullable VarHandle INTERCEPTORS = interceptorsField();

    private RemainingInterceptors() {}

    /**
     * Proceeding twice would skip the inner interceptors, and so the transaction, so each attempt gets a clone. It is
     * exposed, because AspectJ advice further in looks for it on the attempt's thread. With nothing further in, there
     * is nothing to skip, and the call saves the clone.
     */
    static @Nullable Object proceed(ProxyMethodInvocation original) throws Throwable {
        return guardIsLast(original)
                ? original.proceed()
                : ExposeInvocationInterceptor.INSTANCE.invoke(original.invocableClone());
    }

    private static boolean guardIsLast(ProxyMethodInvocation invocation) {
        if (INTERCEPTORS == null || !(invocation instanceof ReflectiveMethodInvocation reflective)) {
            return false;
        }
        List<?> chain = (List<?>) INTERCEPTORS.get(reflective);
        return chain.get(chain.size() - 1) instanceof GuardAdvisor;
    }

    /** The field is protected. If it cannot be read, every attempt is cloned. */
    private static @Nullable VarHandle interceptorsField() {
        try {
            return MethodHandles.privateLookupIn(ReflectiveMethodInvocation.class, MethodHandles.lookup())
                    .findVarHandle(
                            ReflectiveMethodInvocation.class, "interceptorsAndDynamicMethodMatchers", List.class);
        } catch (ReflectiveOperationException inaccessible) {
            return null;
        }
    }
}
