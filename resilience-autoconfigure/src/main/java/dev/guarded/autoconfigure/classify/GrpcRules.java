package dev.guarded.autoconfigure.classify;

import dev.guarded.Category;
import dev.guarded.core.classify.Rule;
import dev.guarded.core.classify.RuleMatch;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import org.jspecify.annotations.Nullable;

/** gRPC's status codes. None of them proves that the server did not act; only a refused connection does. */
final class GrpcRules implements Rule {

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        if (link instanceof StatusRuntimeException error) {
            return matchOf(error.getStatus());
        }
        return link instanceof StatusException error ? matchOf(error.getStatus()) : null;
    }

    private static RuleMatch matchOf(Status status) {
        return switch (status.getCode()) {
            case UNAVAILABLE -> RuleMatch.likely(Category.UNAVAILABLE);
            case UNKNOWN, INTERNAL -> RuleMatch.certain(Category.UNAVAILABLE);
            case DATA_LOSS -> RuleMatch.certain(Category.MALFORMED);
            case DEADLINE_EXCEEDED -> RuleMatch.certain(Category.TIMEOUT);
            case RESOURCE_EXHAUSTED -> RuleMatch.certain(Category.THROTTLED);
            case ABORTED -> RuleMatch.certain(Category.CONFLICT);
            case CANCELLED -> RuleMatch.certain(Category.CANCELLED);
            case PERMISSION_DENIED, UNAUTHENTICATED -> RuleMatch.certain(Category.PERMISSION);
            case INVALID_ARGUMENT, NOT_FOUND, ALREADY_EXISTS, FAILED_PRECONDITION, OUT_OF_RANGE, UNIMPLEMENTED ->
                RuleMatch.certain(Category.CLIENT);
            case OK -> RuleMatch.likely(Category.UNKNOWN);
        };
    }
}
