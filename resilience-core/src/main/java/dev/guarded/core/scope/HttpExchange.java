package dev.guarded.core.scope;

import dev.guarded.core.classify.HttpReply;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One HTTP request that an attempt has made. */
public interface HttpExchange {

    String method();

    /** Returns its reply, if one has come. */
    @Nullable
    HttpReply reply();

    /** Returns whether the backend has accepted it, and it is of a kind that changes something. */
    default boolean wrote() {
        HttpReply reply = Set.of("GET", "HEAD", "OPTIONS").contains(method()) ? null : reply();
        return reply != null && reply.status() < 400;
    }
}
