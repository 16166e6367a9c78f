package dev.guarded.autoconfigure.reactor;

import dev.guarded.core.engine.AsyncType;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.MonoSink;

/** Joins a call to one subscriber of a {@code Mono}. */
final class MonoType implements AsyncType {

    private final MonoSink<Object> sink;

    MonoType(MonoSink<Object> sink) {
        this.sink = sink;
    }

    @Override
    public void follow(Object pending, Receiver receiver) {
        new Follower(receiver, sink.contextView()) {
            private @Nullable Object value;

            @Override
            protected void hookOnNext(Object next) {
                value = next;
            }

            @Override
            protected void hookOnComplete() {
                receiver.value(value);
            }
        }.follow(pending);
    }

    @Override
    public void succeed(@Nullable Object value) {
        sink.success(value);
    }

    @Override
    public void fail(Throwable error) {
        sink.error(error);
    }
}
