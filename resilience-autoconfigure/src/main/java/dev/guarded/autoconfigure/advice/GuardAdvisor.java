package dev.guarded.autoconfigure.advice;

import java.lang.reflect.Method;
import org.aopalliance.aop.Advice;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.StaticMethodMatcherPointcut;
import org.springframework.core.Ordered;

/** Applies the interceptor inside method security, and outside caching and transactions. */
final class GuardAdvisor extends StaticMethodMatcherPointcut implements PointcutAdvisor, MethodInterceptor, Ordered {

    static final int ORDER = Ordered.LOWEST_PRECEDENCE - 100;

    private final GuardedBeans beans;

    GuardAdvisor(GuardedBeans beans) {
        this.beans = beans;
        setClassFilter(type -> !beans.classOf(type).declarations().isEmpty());
    }

    @Override
    public boolean matches(Method method, Class<?> targetClass) {
        return beans.classOf(targetClass).find(method) != null;
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Object target = invocation.getThis();
        GuardedMethod method = target == null ? null : beans.beanOf(target).methodFor(invocation.getMethod());
        return method == null ? invocation.proceed() : method.call((ProxyMethodInvocation) invocation);
    }

    @Override
    public Pointcut getPointcut() {
        return this;
    }

    @Override
    public Advice getAdvice() {
        return this;
    }

    @Override
    public int getOrder() {
        return ORDER;
    }
}
