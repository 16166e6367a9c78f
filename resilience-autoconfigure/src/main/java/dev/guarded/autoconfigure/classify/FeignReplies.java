package dev.guarded.autoconfigure.classify;

import dev.guarded.core.classify.Reply;
import dev.guarded.core.classify.ReplyType;
import feign.FeignException;
import feign.Response;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** Feign. The cause decides where no reply came, and where only the cause has the headers. */
final class FeignReplies {

    private FeignReplies() {}

    static List<ReplyType<?>> types() {
        return List.of(
                new ReplyType<>(
                        FeignException.class,
                        error -> error.status() < 100 || error.getCause() instanceof FeignException
                                ? null
                                : reply(error.status(), error.responseHeaders())),
                new ReplyType<>(Response.class, response -> reply(response.status(), response.headers())));
    }

    private static Reply reply(int status, Map<String, Collection<String>> headers) {
        String retryAfter = headers.entrySet().stream()
                .filter(header -> Reply.RETRY_AFTER.equalsIgnoreCase(header.getKey()))
                .flatMap(header -> header.getValue().stream())
                .findFirst()
                .orElse(null);
        return new Reply(status, retryAfter);
    }
}
