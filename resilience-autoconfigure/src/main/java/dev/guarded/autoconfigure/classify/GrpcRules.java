package dev.guarded.autoconfigure.classify;

import dev.guarded.Category;
import dev.guarded.core.classify.Finding;
import dev.guarded.core.classify.Rule;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import org.jspecify.annotations.Nullable;

/** gRPC's status codes. None of them proves that the server did not act; only a refused connection does. */
final class GrpcRules implements Rule {

    @Override
    public @Nullable Finding inspect(Throwable link) {
        if (link instanceof StatusRuntimeException error) {
            return findingOf(error.getStatus());
        }
        return link instanceof StatusException error ? findingOf(error.getStatus()) : null;
    }

    private static Finding findingOf(Status status) {
        return switch (status.getCode()) {
            case UNAVAILABLE -> Finding.likely(Category.UNAVAILABLE);
            case UNKNOWN, INTERNAL -> Finding.certain(Category.UNAVAILABLE);
            case DATA_LOSS -> Finding.certain(Category.MALFORMED);
            case DEADLINE_EXCEEDED -> Finding.certain(Category.TIMEOUT);
            case RESOURCE_EXHAUSTED -> Finding.certain(Category.THROTTLED);
            case ABORTED -> Finding.certain(Category.CONFLICT);
            case CANCELLED -> Finding.certain(Category.CANCELLED);
            case PERMISSION_DENIED, UNAUTHENTICATED -> Finding.certain(Category.PERMISSION);
            case INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION, OUT_OF_RANGE, UNIMPLEMENTED ->
                Finding.certain(Category.CLIENT);
            case OK -> Finding.likely(Category.UNKNOWN);
        };
    }
}
