package dev.guarded.core.classify;

import dev.guarded.core.spi.CallbackErrors;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the HTTP reply in an exception or a result, whichever client made it. */
public final class HttpReplies {

    private final List<HttpReplyType<?>> thrown;
    private final List<HttpReplyType<?>> returned;
    private final CallbackErrors closing = new CallbackErrors("Closing a discarded result", "The call went on.");

    /** Knows the JDK's client and the given ones. */
    public HttpReplies(List<HttpReplyType<?>> types) {
        Map<Boolean, List<HttpReplyType<?>>> split = types.stream()
                .collect(Collectors.partitioningBy(type -> Throwable.class.isAssignableFrom(type.type())));
        this.thrown = List.copyOf(split.getOrDefault(true, List.of()));
        this.returned = List.copyOf(split.getOrDefault(false, List.of()));
    }

    @Nullable
    HttpReply inError(Throwable link) {
        if (link instanceof FailedResultException failed) {
            return failed.reply();
        }
        HttpReplyType<?> type = typeOf(link, thrown);
        return type == null ? null : type.read(link);
    }

    @Nullable
    HttpReply inResult(@Nullable Object result) {
        if (result instanceof HttpResponse<?> response) {
            return new HttpReply(
                    response.statusCode(),
                    response.headers().firstValue(HttpReply.RETRY_AFTER).orElse(null));
        }
        HttpReplyType<?> type = typeOf(result, returned);
        return type == null || result == null ? null : type.read(result);
    }

    /** Closes a result that nobody will see, so that its connection goes back to the pool. */
    public void discard(@Nullable Object result) {
        try {
            if (result != null && resourceOf(result) instanceof AutoCloseable resource) {
                resource.close();
            }
        } catch (Throwable failure) {
            closing.contain(failure);
        }
    }

    /** Closes a response that came too late. Any other result may be shared, so it is left alone. */
    public void discardLate(@Nullable Object result) {
        if (result instanceof HttpResponse<?> || typeOf(result, returned) != null) {
            discard(result);
        }
    }

    private @Nullable Object resourceOf(Object result) {
        if (result instanceof HttpResponse<?> response) {
            return response.body();
        }
        HttpReplyType<?> type = typeOf(result, returned);
        return type == null ? result : type.resourceOf(result);
    }

    private static @Nullable HttpReplyType<?> typeOf(@Nullable Object value, List<HttpReplyType<?>> types) {
        for (int i = 0; i < types.size(); i++) {
            if (types.get(i).type().isInstance(value)) {
                return types.get(i);
            }
        }
        return null;
    }
}
