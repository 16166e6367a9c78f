package dev.guarded.autoconfigure.classify;

import dev.guarded.core.classify.Reply;
import dev.guarded.core.classify.ReplyType;
import java.util.List;
import okhttp3.Response;

/** OkHttp, which throws the JDK's exceptions and returns every status as a response. */
final class OkHttpReplies {

    private OkHttpReplies() {}

    static List<ReplyType<?>> types() {
        return List.of(new ReplyType<>(
                Response.class,
                response -> new Reply(response.code(), response.header(Reply.RETRY_AFTER)),
                Response::body));
    }
}
