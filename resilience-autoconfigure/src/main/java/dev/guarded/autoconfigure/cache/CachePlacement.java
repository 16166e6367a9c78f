package dev.guarded.autoconfigure.cache;

import java.lang.reflect.Method;
import java.util.Collection;
import java.util.stream.Stream;
import org.springframework.aop.Advisor;
import org.springframework.aop.MethodMatcher;
import org.springframework.aop.Pointcut;
import org.springframework.aop.PointcutAdvisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.support.ComposablePointcut;
import org.springframework.aop.support.DefaultPointcutAdvisor;
import org.springframework.aop.support.MethodMatchers;
import org.springframework.aop.support.StaticMethodMatcherPointcut;
import org.springframework.beans.factory.config.SmartInstantiationAwareBeanPostProcessor;
import org.springframework.cache.interceptor.CacheInterceptor;
import org.springframework.cache.interceptor.CacheOperation;
import org.springframework.cache.interceptor.CacheOperationSource;
import org.springframework.cache.interceptor.CacheableOperation;
import org.springframework.util.ReflectionUtils;

/**
 * Moves the cache in front of the guard, for the methods that are both cacheable and guarded. All other methods keep their
 * order. Being unordered, this runs after the post-processor that makes the proxy.
 */
public final class CachePlacement implements SmartInstantiationAwareBeanPostProcessor {

    private final PointcutAdvisor guard;

    public CachePlacement(PointcutAdvisor guard) {
        this.guard = guard;
    }

    /** A bean in a circular reference gets its proxy here. */
    @Override
    public Object getEarlyBeanReference(Object bean, String name) {
        return postProcessAfterInitialization(bean, name);
    }

    @Override
    public Object postProcessAfterInitialization(Object bean, String name) {
        if (bean instanceof Advised proxy && !proxy.isFrozen() && proxy.indexOf(guard) >= 0) {
            Advisor[] advisors = proxy.getAdvisors();
            for (int i = proxy.indexOf(guard) + 1; i < advisors.length; i++) {
                if (advisors[i] instanceof PointcutAdvisor advisor
                        && advisor.getAdvice() instanceof CacheInterceptor cache) {
                    move(proxy, advisor, cache);
                }
            }
        }
        return bean;
    }

    private void move(Advised proxy, PointcutAdvisor advisor, CacheInterceptor cache) {
        Class<?> type = proxy.getTargetClass();
        CacheOperationSource operations = cache.getCacheOperationSource();
        if (type == null || operations == null) {
            return;
        }
        GuardedAndCacheable both = new GuardedAndCacheable(guard.getPointcut().getMethodMatcher(), operations);
        if (Stream.of(ReflectionUtils.getAllDeclaredMethods(type)).anyMatch(method -> both.matches(method, type))) {
            Pointcut others = new ComposablePointcut(advisor.getPointcut()).intersection(MethodMatchers.negate(both));
            proxy.replaceAdvisor(advisor, new DefaultPointcutAdvisor(others, cache));
            proxy.addAdvisor(
                    proxy.indexOf(guard), new DefaultPointcutAdvisor(both, new CacheInFront(cache, operations, type)));
        }
    }

    private static final class GuardedAndCacheable extends StaticMethodMatcherPointcut {

        private final MethodMatcher guarded;
        private final CacheOperationSource operations;

        GuardedAndCacheable(MethodMatcher guarded, CacheOperationSource operations) {
            this.guarded = guarded;
            this.operations = operations;
        }

        @Override
        public boolean matches(Method method, Class<?> type) {
            Collection<CacheOperation> found =
                    guarded.matches(method, type) ? operations.getCacheOperations(method, type) : null;
            return found != null && found.stream().anyMatch(CacheableOperation.class::isInstance);
        }
    }
}
