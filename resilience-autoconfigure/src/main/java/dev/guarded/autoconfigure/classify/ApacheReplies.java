package dev.guarded.autoconfigure.classify;

import dev.guarded.core.classify.Reply;
import dev.guarded.core.classify.ReplyType;
import java.util.List;
import org.apache.hc.client5.http.HttpResponseException;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpResponse;

/** Apache HttpClient 5. Its status exception drops the headers, so only a returned response has a Retry-After. */
final class ApacheReplies {

    private ApacheReplies() {}

    static List<ReplyType<?>> types() {
        return List.of(
                new ReplyType<>(HttpResponseException.class, error -> new Reply(error.getStatusCode(), null)),
                new ReplyType<>(HttpResponse.class, ApacheReplies::reply));
    }

    private static Reply reply(HttpResponse response) {
        Header retryAfter = response.getFirstHeader(Reply.RETRY_AFTER);
        return new Reply(response.getCode(), retryAfter == null ? null : retryAfter.getValue());
    }
}
