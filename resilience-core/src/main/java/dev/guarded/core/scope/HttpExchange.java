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

    /** Returns whether it is of a kind that changes something, and the backend is not known to have refused it. */
    default boolean mayHaveWritten() {
        if (Set.of("GET", "HEAD", "OPTIONS").contains(method())) {
            return false;
        }
        HttpReply reply = reply();
        return reply == null || reply.status() / 100 != 4 || reply.status() == 408;
    }
}
