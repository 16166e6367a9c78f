package dev.guarded.autoconfigure.scenario;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.CallTimeoutException;
import dev.guarded.Category;
import dev.guarded.Guard;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import dev.guarded.autoconfigure.fixture.Backend;
import dev.guarded.autoconfigure.fixture.Client;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.event.GuardEvent;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.reactivestreams.Subscription;
import reactor.core.publisher.BaseSubscriber;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class StreamTest {

    @RegisterExtension
    final Rig rig = new Rig();

    @Test
    void aReactiveMethodIsGuardedPerSubscription() {
        Mono<String> mono = rig.start(Client.Plain.class).bean(Client.class).mono("sku");
        assertThat(rig.backend.count()).isZero();

        mono.block();
        mono.block();

        assertThat(rig.ended).hasSize(2);
    }

    @Test
    void aFluxIsRetriedOnlyUntilItHasEmitted() {
        Iterator<Flux<Integer>> attempts = List.of(failing(), Flux.just(1, 2).concatWith(failing()), Flux.just(3))
                .iterator();

        Flux<Integer> guarded = streams().recovering(attempts::next);

        assertThat(rig.finish(guarded.collectList().toFuture())).isEqualTo(List.of(1, 2, -1, -2));
    }

    @Test
    void demandPassesFromOneAttemptToTheNext() {
        List<Long> requested = new ArrayList<>();
        List<Integer> received = new ArrayList<>();
        Iterator<Flux<Integer>> attempts = List.of(failing(), Flux.range(1, 100).doOnRequest(requested::add))
                .iterator();
        BaseSubscriber<Integer> subscriber = streams()
                .recovering(attempts::next)
                .doOnNext(received::add)
                .subscribeWith(new BaseSubscriber<>() {
                    @Override
                    protected void hookOnSubscribe(Subscription subscription) {
                        request(2);
                    }
                });

        rig.time.advance(Duration.ofSeconds(1));
        subscriber.request(1);

        assertThat(requested).containsExactly(2L, 1L);
        assertThat(received).containsExactly(1, 2, 3);
    }

    @Test
    void cancellingReachesAnEndlessStreamThatEmitsInsideSubscribe() {
        Flux<Integer> endless = Flux.generate(sink -> sink.next(1));

        assertThat(streams()
                        .recovering(() -> endless)
                        .take(3, false)
                        .collectList()
                        .block())
                .hasSize(3);
        assertThat(rig.ended).extracting(GuardEvent.CallEnded::outcome).containsExactly(Outcome.CANCELLED);
    }

    @Test
    void aFallbackMayReturnTheAsyncTypeAndFailInIt() {
        Streams streams = streams();

        assertThat(rig.finish(streams.future(CompletableFuture.completedFuture("later"))))
                .isEqualTo("later");
        assertThat(rig.finish(streams.future(CompletableFuture.failedFuture(new IOException()))))
                .isInstanceOf(IOException.class);
        assertThat(rig.finish(streams.mono()
                        .contextWrite(context -> context.put("tenant", "tenant from the context"))
                        .toFuture()))
                .isEqualTo("tenant from the context");
    }

    @Test
    void aStageThatCannotBeCancelledStillTimesOut() {
        Guard guard = rig.with(".timeout=1s").start().guard("minimal");

        assertThat(rig.finish(guard.callAsync(() -> new CompletableFuture<String>().minimalCompletionStage())))
                .isInstanceOf(CallTimeoutException.class);
    }

    @Test
    void aMethodThatReturnsNullInsteadOfAFutureIsABug() {
        assertThat(rig.finish(rig.start().guard("null").callAsync(() -> null)))
                .isInstanceOf(NullPointerException.class);
        assertThat(rig.lastCategory()).isEqualTo(Category.BUG);
    }

    private Streams streams() {
        return rig.start(Streams.class).bean(Streams.class);
    }

    private static Flux<Integer> failing() {
        return Flux.error(Backend.status(503));
    }

    static class Streams {

        @Guarded(fallback = "rest")
        Flux<Integer> recovering(Supplier<Flux<Integer>> attempt) {
            return attempt.get();
        }

        List<Integer> rest() {
            return List.of(-1, -2);
        }

        @Guarded(fallback = "later")
        CompletableFuture<String> future(CompletableFuture<String> instead) {
            throw new IllegalStateException();
        }

        CompletionStage<String> later(CompletableFuture<String> instead) {
            return instead;
        }

        @Guarded(fallback = "other")
        Mono<String> mono() {
            return Mono.error(new IllegalStateException());
        }

        Mono<String> other() {
            return Mono.deferContextual(context -> Mono.just(context.<String>get("tenant")));
        }
    }
}
