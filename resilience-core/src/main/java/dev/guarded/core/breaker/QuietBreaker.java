package dev.guarded.core.breaker;

import io.github.resilience4j.circuitbreaker.CallNotPermittedException;
import io.github.resilience4j.circuitbreaker.CircuitBreaker;
import io.github.resilience4j.circuitbreaker.CircuitBreaker.EventPublisher;
import io.github.resilience4j.circuitbreaker.event.CircuitBreakerOnCallNotPermittedEvent;
import io.github.resilience4j.circuitbreaker.event.CircuitBreakerOnErrorEvent;
import io.github.resilience4j.circuitbreaker.event.CircuitBreakerOnSuccessEvent;
import io.github.resilience4j.core.EventConsumer;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Resilience4j from making a time-stamped event for every call, which it does once a breaker has any consumer and
 * which would double the cost of a call. Its Boot module adds two kinds: a buffer for an endpoint, which this leaves
 * out, and meters, which this feeds itself. Any other consumer is passed on, and the events then come as usual.
 */
public final class QuietBreaker implements InvocationHandler {

    private static final String BUFFER = "io.github.resilience4j.consumer.CircularEventConsumer";
    private static final String METERS = "io.github.resilience4j.micrometer.";

    /** The meters read only an event's duration, so one event of each kind serves, with the duration held here. */
    private static final ThreadLocal<long[]> ELAPSED = ThreadLocal.withInitial(() -> new long[1]);

    private static final CircuitBreakerOnCallNotPermittedEvent REJECTION =
            new CircuitBreakerOnCallNotPermittedEvent("");

    private static final CircuitBreakerOnSuccessEvent SUCCESS = new CircuitBreakerOnSuccessEvent("", Duration.ZERO) {
        @Override
        public Duration getElapsedDuration() {
            return Duration.ofNanos(ELAPSED.get()[0]);
        }
    };

    private final CircuitBreaker breaker;
    private final List<EventConsumer<CircuitBreakerOnSuccessEvent>> successMeters = new CopyOnWriteArrayList<>();
    private final List<EventConsumer<CircuitBreakerOnErrorEvent>> errorMeters = new CopyOnWriteArrayList<>();
    private final List<EventConsumer<CircuitBreakerOnCallNotPermittedEvent>> rejectionMeters =
            new CopyOnWriteArrayList<>();

    private QuietBreaker(CircuitBreaker breaker) {
        this.breaker = breaker;
    }

    /** Returns the breaker as its registry is to see it. It must record every exception and ignore none. */
    public static CircuitBreaker viewOf(CircuitBreaker breaker) {
        return proxy(CircuitBreaker.class, new QuietBreaker(breaker));
    }

    /** Takes a view, or any other breaker, which is then called as it is. */
    static QuietBreaker behind(CircuitBreaker view) {
        return Proxy.isProxyClass(view.getClass()) && Proxy.getInvocationHandler(view) instanceof QuietBreaker quiet
                ? quiet
                : new QuietBreaker(view);
    }

    CircuitBreaker breaker() {
        return breaker;
    }

    boolean tryAcquire() {
        boolean permitted = breaker.tryAcquirePermission();
        for (int i = 0; !permitted && i < rejectionMeters.size(); i++) {
            rejectionMeters.get(i).consumeEvent(REJECTION);
        }
        return permitted;
    }

    void onSuccess(long nanos) {
        breaker.onSuccess(nanos, TimeUnit.NANOSECONDS);
        for (int i = 0; i < successMeters.size(); i++) {
            ELAPSED.get()[0] = nanos;
            successMeters.get(i).consumeEvent(SUCCESS);
        }
    }

    void onError(long nanos, Throwable error) {
        breaker.onError(nanos, TimeUnit.NANOSECONDS, error);
        errorMeters.forEach(meter ->
                meter.consumeEvent(new CircuitBreakerOnErrorEvent(breaker.getName(), Duration.ofNanos(nanos), error)));
    }

    /** The application may use the same breaker through the registry, and its calls are metered too. */
    @Override
    public @Nullable Object invoke(Object view, Method method, Object[] arguments) throws Throwable {
        switch (method.getName()) {
            case "equals" -> {
                return view == arguments[0];
            }
            case "getEventPublisher" -> {
                return proxy(EventPublisher.class, this::subscribe);
            }
            case "tryAcquirePermission" -> {
                return tryAcquire();
            }
            case "acquirePermission" -> {
                if (!tryAcquire()) {
                    throw CallNotPermittedException.createCallNotPermittedException(breaker);
                }
            }
            case "onSuccess", "onResult" -> onSuccess(((TimeUnit) arguments[1]).toNanos((Long) arguments[0]));
            case "onError" -> onError(((TimeUnit) arguments[1]).toNanos((Long) arguments[0]), (Throwable) arguments[2]);
            default -> {
                return method.isDefault()
                        ? InvocationHandler.invokeDefault(view, method, arguments)
                        : forward(breaker, method, arguments);
            }
        }
        return null;
    }

    private @Nullable Object subscribe(Object publisher, Method method, Object @Nullable [] arguments)
            throws Throwable {
        Object consumer = arguments == null ? this : arguments[0];
        String type = consumer.getClass().getName();
        switch (type.startsWith(METERS) || type.equals(BUFFER) ? method.getName() : "") {
            case "onSuccess" -> successMeters.add(typed(consumer));
            case "onError" -> errorMeters.add(typed(consumer));
            case "onCallNotPermitted" -> rejectionMeters.add(typed(consumer));
            case "onIgnoredError", "onEvent" -> {}
            default -> {
                return forward(breaker.getEventPublisher(), method, arguments);
            }
        }
        return publisher;
    }

    /** The publisher's method that took the consumer has fixed its type. */
    @SuppressWarnings("unchecked")
    private static <E> EventConsumer<E> typed(Object consumer) {
        return (EventConsumer<E>) consumer;
    }

    private static <T> T proxy(Class<T> type, InvocationHandler handler) {
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }

    private static @Nullable Object forward(Object target, Method method, Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException thrown) {
            throw thrown.getTargetException();
        }
    }
}
