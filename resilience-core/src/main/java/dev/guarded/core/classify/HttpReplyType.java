package dev.guarded.core.classify;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One client's response or status exception.
 *
 * @param reader gives its reply, or {@code null} if no reply came
 * @param resource gives what must be closed, if it is closeable, when the response is discarded
 */
public record HttpReplyType<T>(
        Class<T> type, Function<T, @Nullable HttpReply> reader, Function<T, @Nullable Object> resource) {

    /** A type that is its own resource, or has none. */
    public HttpReplyType(Class<T> type, Function<T, @Nullable HttpReply> reader) {
        this(type, reader, response -> response);
    }

    @Nullable
    HttpReply read(Object value) {
        return reader.apply(type.cast(value));
    }

    @Nullable
    Object resourceOf(Object value) {
        return resource.apply(type.cast(value));
    }
}
