package dev.guarded.core.registry;

import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import org.jspecify.annotations.Nullable;

/**
 * A breaker as its registry sees it in an application without Actuator. Resilience4j's Boot module gives every breaker a
 * buffer of events for an Actuator endpoint, and filling it doubles the cost of a call. This view takes every consumer
 * but that one.
 */
final class Unbuffered {

    private static final String BUFFER = "io.github.resilience4j.consumer.CircularEventConsumer";

    private Unbuffered() {}

    static CircuitBreaker viewOf(CircuitBreaker breaker) {
        CircuitBreaker.EventPublisher publisher = proxy(
                CircuitBreaker.EventPublisher.class,
                (view, method, arguments) -> method.getName().equals("onEvent")
                                && arguments[0].getClass().getName().equals(BUFFER)
                        ? null
                        : invoke(breaker.getEventPublisher(), method, arguments));
        return proxy(CircuitBreaker.class, (view, method, arguments) -> switch (method.getName()) {
            case "getEventPublisher" -> publisher;
            case "equals" -> view == arguments[0];
            default -> invoke(breaker, method, arguments);
        });
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static @Nullable Object invoke(Object target, Method method, Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }
}
