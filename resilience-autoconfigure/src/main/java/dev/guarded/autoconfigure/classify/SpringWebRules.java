package dev.guarded.autoconfigure.classify;

import dev.guarded.Category;
import dev.guarded.core.classify.Finding;
import dev.guarded.core.classify.Reply;
import dev.guarded.core.classify.ReplyType;
import dev.guarded.core.classify.Rule;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.Resource;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponse;
import org.springframework.web.client.RestClientResponseException;

/** {@code RestClient}, {@code RestTemplate} and {@code ResponseEntity}, and the application's own HTTP answers. */
final class SpringWebRules implements Rule {

    static List<ReplyType<?>> replies() {
        return List.of(
                new ReplyType<>(
                        RestClientResponseException.class,
                        error -> reply(error.getStatusCode(), error.getResponseHeaders())),
                new ReplyType<>(
                        ResponseEntity.class,
                        entity -> reply(entity.getStatusCode(), entity.getHeaders()),
                        entity -> resourceIn(entity.getBody())));
    }

    static Reply reply(HttpStatusCode status, @Nullable HttpHeaders headers) {
        return new Reply(status.value(), headers == null ? null : headers.getFirst(Reply.RETRY_AFTER));
    }

    @Override
    public @Nullable Finding inspect(Throwable link) {
        HttpStatusCode status = OwnAnswers.statusOf(link);
        if (status == null) {
            return null;
        }
        if (status.is4xxClientError()) {
            return Finding.certain(Category.BUSINESS);
        }
        return link instanceof ErrorResponse && status.is5xxServerError()
                ? new Finding(Reply.ofStatus(status.value()).classification(), false)
                : null;
    }

    private static @Nullable Object resourceIn(@Nullable Object body) {
        if (body instanceof Resource resource && resource.isOpen()) {
            return (AutoCloseable) () -> resource.getInputStream().close();
        }
        return body;
    }
}
