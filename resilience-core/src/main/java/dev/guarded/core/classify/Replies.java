package dev.guarded.core.classify;

import dev.guarded.core.fault.Fault;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the HTTP reply in an exception or a result, whichever client made it. */
public final class Replies {

    private final List<ReplyType<?>> thrown;
    private final List<ReplyType<?>> returned;
    private final Fault closing = new Fault("Closing a discarded result", "The call went on.");

    /** Knows the JDK's client and the given ones. */
    public Replies(List<ReplyType<?>> types) {
        Map<Boolean, List<ReplyType<?>>> split = types.stream()
                .collect(Collectors.partitioningBy(type -> Throwable.class.isAssignableFrom(type.type())));
        this.thrown = List.copyOf(split.getOrDefault(true, List.of()));
        this.returned = List.copyOf(split.getOrDefault(false, List.of()));
    }

    @Nullable
    Reply inError(Throwable link) {
        if (link instanceof FailedResultException failed) {
            return failed.reply();
        }
        ReplyType<?> type = typeOf(link, thrown);
        return type == null ? null : type.read(link);
    }

    @Nullable
    Reply inResult(@Nullable Object result) {
        if (result instanceof HttpResponse<?> response) {
            return new Reply(
                    response.statusCode(),
                    response.headers().firstValue(Reply.RETRY_AFTER).orElse(null));
        }
        ReplyType<?> type = typeOf(result, returned);
        return type == null || result == null ? null : type.read(result);
    }

    /** Closes a result that nobody will see, so that its connection goes back to the pool. */
    public void discard(@Nullable Object result) {
        try {
            if (result != null && resourceOf(result) instanceof AutoCloseable resource) {
                resource.close();
            }
        } catch (Throwable fault) {
            closing.contain(fault);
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
        ReplyType<?> type = typeOf(result, returned);
        return type == null ? result : type.resourceOf(result);
    }

    private static @Nullable ReplyType<?> typeOf(@Nullable Object value, List<ReplyType<?>> types) {
        for (int i = 0; i < types.size(); i++) {
            if (types.get(i).type().isInstance(value)) {
                return types.get(i);
            }
        }
        return null;
    }
}
