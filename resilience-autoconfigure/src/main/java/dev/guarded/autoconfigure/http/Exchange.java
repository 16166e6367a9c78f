package dev.guarded.autoconfigure.http;

import dev.guarded.core.classify.HttpReply;
import dev.guarded.core.scope.HttpExchange;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A request whose reply is read from the client only if the attempt asks for it. */
record Exchange(String method, Supplier<@Nullable HttpReply> source) implements HttpExchange {

    @Override
    public @Nullable HttpReply reply() {
        return source.get();
    }
}
