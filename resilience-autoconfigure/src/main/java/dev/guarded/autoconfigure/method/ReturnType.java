package dev.guarded.autoconfigure.method;

import dev.guarded.autoconfigure.reactor.ReactiveCalls;
import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.Types;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.core.ResolvableType;
import org.springframework.core.annotation.AnnotatedElementUtils;
import org.springframework.scheduling.annotation.Async;
import org.springframework.util.ClassUtils;

/** How a method hands over its result, and so which driver runs it. */
public enum ReturnType {
    VALUE,
    /** A future from an {@code @Async} method. Its body blocks on the executor's thread, so the guard does too. */
    ASYNC_VALUE,
    /** A {@code CompletionStage} or {@code CompletableFuture}. */
    STAGE,
    MONO,
    /** A {@code Flux} or a plain {@code Publisher}. */
    FLUX;

    private static final String MONO_TYPE = "reactor.core.publisher.Mono";
    private static final String PUBLISHER_TYPE = "org.reactivestreams.Publisher";
    private static final Set<String> REACTOR_TYPES = Set.of(MONO_TYPE, "reactor.core.publisher.Flux", PUBLISHER_TYPE);
    private static final Pattern OTHER_ASYNC_TYPES =
            Pattern.compile("io\\.reactivex\\.|io\\.smallrye\\.mutiny\\.|kotlinx\\.coroutines\\.");

    /** Refuses a type whose failures would come after the method has returned, where no guard would see them. */
    public static ReturnType of(Declaration declaration) {
        Method method = declaration.method();
        if (Arrays.stream(method.getParameterTypes())
                .anyMatch(type -> type.getName().equals("kotlin.coroutines.Continuation"))) {
            throw declaration.invalid(
                    "A suspend function cannot be guarded.",
                    "Return a Mono, with mono { ... }, or a CompletableFuture.");
        }
        Class<?> type = typeOf(declaration).toClass();
        if (type == Future.class || type == CompletableFuture.class || type == CompletionStage.class) {
            boolean async = type != CompletionStage.class
                    && (AnnotatedElementUtils.hasAnnotation(method, Async.class)
                            || AnnotatedElementUtils.hasAnnotation(declaration.owner(), Async.class));
            if (async || type != Future.class) {
                return async ? ASYNC_VALUE : STAGE;
            }
        }
        if (REACTOR_TYPES.contains(type.getName()) && ClassUtils.isPresent(MONO_TYPE, type.getClassLoader())) {
            return type.getName().equals(MONO_TYPE) ? MONO : FLUX;
        }
        if (Future.class.isAssignableFrom(type)
                || CompletionStage.class.isAssignableFrom(type)
                || Flow.Publisher.class.isAssignableFrom(type)
                || Types.isA(type, PUBLISHER_TYPE)
                || OTHER_ASYNC_TYPES.matcher(type.getName()).lookingAt()) {
            throw declaration.invalid(
                    "A guard cannot follow a " + type.getSimpleName() + ", so its failures would go unseen.",
                    "Return a CompletableFuture, CompletionStage, Mono or Flux.");
        }
        return VALUE;
    }

    static ResolvableType typeOf(Declaration declaration) {
        return ResolvableType.forMethodReturnType(declaration.method(), declaration.owner());
    }

    /** Returns the type of the value or the elements. */
    public ResolvableType valueType(Declaration declaration) {
        return this == VALUE ? typeOf(declaration) : typeOf(declaration).getGeneric(0);
    }

    /** Returns whether a fallback with this return type hands over its value in the same way. */
    boolean isOwnForm(Class<?> type) {
        return switch (this) {
            case VALUE -> false;
            case ASYNC_VALUE -> Future.class.isAssignableFrom(type) || CompletionStage.class.isAssignableFrom(type);
            case STAGE -> CompletionStage.class.isAssignableFrom(type);
            case MONO -> type.getName().equals(MONO_TYPE);
            case FLUX -> Types.isA(type, PUBLISHER_TYPE);
        };
    }

    /** Puts what an attempt or fallback returned in the form that the driver takes. */
    public @Nullable Object fromOwnForm(@Nullable Object returned) throws Throwable {
        if (this != ASYNC_VALUE || returned == null) {
            return returned;
        }
        try {
            return (returned instanceof Future<?> future
                            ? future
                            : ((CompletionStage<?>) returned).toCompletableFuture())
                    .get();
        } catch (ExecutionException failed) {
            throw Causes.unwrap(failed);
        }
    }

    /** Puts a fallback's plain value in the form that the driver takes. */
    @Nullable
    Object fromPlain(@Nullable Object value) {
        return switch (this) {
            case VALUE, ASYNC_VALUE -> value;
            case STAGE -> CompletableFuture.completedFuture(value);
            case MONO, FLUX -> ReactiveCalls.just(value);
        };
    }
}
