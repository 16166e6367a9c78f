package dev.guarded.core.retry;

import dev.guarded.core.classify.Types;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the arguments that an attempt uses up, so that another would read too little or write twice. */
public final class OneShotArguments {

    /** These count wherever they are found, also in an argument's fields and among what a lambda captured. */
    private static final Set<String> STREAMS = Set.of(
            "java.io.InputStream",
            "java.io.OutputStream",
            "java.io.Reader",
            "java.io.Writer",
            "java.nio.channels.Channel",
            "java.util.stream.BaseStream",
            "jakarta.servlet.ServletResponse",
            "org.springframework.core.io.InputStreamResource",
            "org.springframework.http.HttpOutputMessage",
            "org.springframework.http.ReactiveHttpOutputMessage",
            "org.springframework.web.servlet.mvc.method.annotation.ResponseBodyEmitter");

    /** These count only as arguments. Work that merely holds one, such as a cursor over pages, can usually go on with it. */
    private static final Set<String> CURSORS = Set.of(
            "java.lang.Appendable",
            "java.nio.Buffer",
            "java.nio.file.DirectoryStream",
            "java.sql.ResultSet",
            "java.util.Enumeration",
            "java.util.Iterator",
            "java.util.Spliterator",
            "java.util.concurrent.BlockingQueue",
            "java.util.concurrent.Flow$Publisher",
            "javax.xml.stream.XMLStreamReader",
            "javax.xml.stream.XMLStreamWriter",
            "com.fasterxml.jackson.core.JsonGenerator",
            "com.fasterxml.jackson.core.JsonParser",
            "tools.jackson.core.JsonGenerator",
            "tools.jackson.core.JsonParser",
            "io.netty.buffer.ByteBuf",
            "kotlinx.coroutines.channels.ReceiveChannel",
            "kotlinx.coroutines.channels.SendChannel",
            "kotlinx.coroutines.flow.Flow",
            "org.reactivestreams.Publisher",
            "org.springframework.core.io.buffer.DataBuffer",
            "org.springframework.web.server.ServerWebExchange");

    /** These count only if they can have a body. */
    private static final Set<String> REQUESTS = Set.of(
            "jakarta.servlet.http.HttpServletRequest",
            "org.springframework.http.server.reactive.ServerHttpRequest",
            "org.springframework.web.reactive.function.server.ServerRequest",
            "org.springframework.web.servlet.function.ServerRequest");

    private static final Set<String> WITHOUT_BODY = Set.of("GET", "HEAD", "OPTIONS", "DELETE");
    private static final int MAX_INSPECTED = 1000;

    /** An argument may refer to itself, and the search must not overflow the stack. */
    private static final int MAX_DEPTH = 16;

    private int budget = MAX_INSPECTED;

    private OneShotArguments() {}

    /** Looks at arguments, into arrays and the JDK's collections, and at the fields of the application's objects. */
    public static boolean foundIn(@Nullable Object[] arguments) {
        // Each argument is searched by itself, so that a long list does not hide the stream after it.
        return Stream.of(arguments).anyMatch(argument -> new OneShotArguments().isOneShot(argument, Place.ARGUMENT, 0));
    }

    private boolean isOneShot(@Nullable Object value, Place place, int depth) {
        if (value == null) {
            return false;
        }
        try {
            // A stream counts even when the budget is spent, so that a long list does not hide the field after it.
            return Types.matches(value.getClass(), STREAMS::contains)
                    || (depth <= MAX_DEPTH && budget-- > 0 && search(value, place, depth));
        } catch (RuntimeException | LinkageError unreadable) {
            // A collection that cannot be read here, such as a lazy one, gives no stream to the work either.
            return false;
        }
    }

    private boolean search(Object value, Place place, int depth) {
        Class<?> type = value.getClass();
        boolean argument = place == Place.ARGUMENT;
        // A publisher of a value that is at hand, as from Mono.just, is a Callable and can be subscribed to again.
        if (argument && !(value instanceof Callable) && Types.matches(type, CURSORS::contains)) {
            return true;
        }
        if (argument && Types.matches(type, REQUESTS::contains)) {
            return !WITHOUT_BODY.contains(httpMethodOf(value));
        }
        if (isJdks(type) || value instanceof Object[] || Types.isA(type, "org.springframework.util.MultiValueMap")) {
            return elementsOf(value).limit(MAX_INSPECTED).anyMatch(element -> isOneShot(element, place, depth + 1));
        }
        if (type.isRecord() || Types.isA(type, "org.springframework.http.HttpEntity")) {
            return foundIn(fieldsOf(type), value, place, depth);
        }
        return switch (place) {
            case ARGUMENT ->
                foundIn(
                        fieldsOf(type),
                        value,
                        type.isSynthetic() || type.isAnonymousClass() ? Place.LAST : Place.FIELD,
                        depth);
            case FIELD -> foundIn(fieldsOf(type).filter(OneShotArguments::isContent), value, Place.LAST, depth);
            case LAST -> false;
        };
    }

    private boolean foundIn(Stream<Field> fields, Object owner, Place place, int depth) {
        return fields.anyMatch(field -> isOneShot(read(field, owner), place, depth + 1));
    }

    /** A field that changes and has no getter is working state, such as the stream that a file's provider opened last. */
    private static boolean isContent(Field field) {
        return Modifier.isFinal(field.getModifiers())
                || Modifier.isPublic(field.getModifiers())
                || Stream.of(field.getDeclaringClass().getMethods())
                        .anyMatch(method -> method.getName().equalsIgnoreCase("get" + field.getName()));
    }

    private static Stream<?> elementsOf(Object value) {
        if (value instanceof Object[] array) {
            return Stream.of(array);
        }
        if (value instanceof Optional<?> optional) {
            return optional.stream();
        }
        return value instanceof Map<?, ?> map
                ? map.values().stream()
                : value instanceof Collection<?> collection ? collection.stream() : Stream.empty();
    }

    private static Stream<Field> fieldsOf(@Nullable Class<?> type) {
        return type == null || isJdks(type)
                ? Stream.empty()
                : Stream.concat(
                        Stream.of(type.getDeclaredFields()).filter(field -> !Modifier.isStatic(field.getModifiers())),
                        fieldsOf(type.getSuperclass()));
    }

    private static @Nullable Object read(Field field, Object owner) {
        try {
            return field.trySetAccessible() ? field.get(owner) : null;
        } catch (IllegalAccessException inaccessible) {
            return null;
        }
    }

    private static String httpMethodOf(Object request) {
        String getter =
                Types.matches(request.getClass(), name -> name.endsWith(".ServerRequest")) ? "method" : "getMethod";
        try {
            Method method = request.getClass().getMethod(getter);
            return method.trySetAccessible() ? String.valueOf(method.invoke(request)) : "";
        } catch (ReflectiveOperationException unknown) {
            return "";
        }
    }

    private static boolean isJdks(Class<?> type) {
        return type.getName().startsWith("java.");
    }

    /** Where a value was found, which decides how far it is searched. What a lambda captured is often a bean, and is not. */
    private enum Place {
        ARGUMENT,
        FIELD,
        LAST
    }
}
