package com.example.clients;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.loopback.LoopbackServer;
import dev.guarded.Category;
import dev.guarded.core.classify.Verdict;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.stub.ClientCalls;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Scanner;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrpcTest {

    private static final MethodDescriptor<String, String> METHOD = MethodDescriptor.newBuilder(new Text(), new Text())
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName("stock/get")
            .build();

    private final AtomicInteger calls = new AtomicInteger();
    private Server server;
    private ManagedChannel channel;

    @AfterEach
    void stop() {
        channel.shutdownNow();
        server.shutdownNow();
    }

    @Test
    void aCancelledStatusFromTheServerIsAnOutage() throws IOException {
        start(call -> call.close(Status.CANCELLED.withDescription("draining"), new Metadata()), builder -> {});

        assertThat(categoryOf(this::get)).isEqualTo(Category.UNAVAILABLE);
    }

    @Test
    void aStreamThatTheServerResetsIsAnOutage() throws IOException {
        // The server resets a unary call that is given two replies.
        start(call -> reply(call, "one", "two"), builder -> {});

        assertThat(categoryOf(this::get)).isEqualTo(Category.UNAVAILABLE);
    }

    @Test
    void theCallersOwnCancellationStaysOne() throws IOException {
        start(call -> {}, builder -> {});
        Context.CancellableContext context = Context.current().withCancellation();
        context.cancel(null);
        ClientCall<String, String> call = channel.newCall(METHOD, CallOptions.DEFAULT);
        Future<String> reply = ClientCalls.futureUnaryCall(call, "sku");
        call.cancel("no longer needed", null);

        assertThat(categoryOf(reply::get)).isEqualTo(Category.CANCELLED);
        assertThat(categoryOf(() -> context.run(this::get))).isEqualTo(Category.CANCELLED);
    }

    @ParameterizedTest
    @CsvSource({
        "UNAVAILABLE,5000,PT5S,false",
        "RESOURCE_EXHAUSTED,0,PT0S,false",
        "UNAVAILABLE,-1,,true",
        "UNAVAILABLE,soon,,true"
    })
    void pushbackIsHonoured(Status.Code code, String pushback, Duration wait, boolean refused) throws IOException {
        Metadata trailers = new Metadata();
        trailers.put(Metadata.Key.of("grpc-retry-pushback-ms", Metadata.ASCII_STRING_MARSHALLER), pushback);
        start(call -> call.close(code.toStatus(), trailers), builder -> {});

        Verdict verdict = verdictOn(this::get);

        assertThat(verdict.classification().retryAfter()).isEqualTo(Optional.ofNullable(wait));
        assertThat(verdict.retryRefused()).isEqualTo(refused);
    }

    @ParameterizedTest
    @CsvSource({"a reply over the limit", "garbage"})
    void aReplyThatCannotBeReadIsMalformed(String reply) throws IOException {
        start(call -> reply(call, reply), builder -> builder.maxInboundMessageSize(10));

        assertThat(categoryOf(this::get)).isEqualTo(Category.MALFORMED);
    }

    @Test
    void aRequestOverTheServersLimitIsAClientError() throws IOException {
        start(call -> call.request(1), builder -> {});

        assertThat(categoryOf(
                        () -> ClientCalls.blockingUnaryCall(channel, METHOD, CallOptions.DEFAULT, "x".repeat(200))))
                .isEqualTo(Category.CLIENT);
    }

    @ParameterizedTest
    @CsvSource({"false,false,1", "true,false,3", "true,true,1"})
    void theChannelRepeatsACallOnlyUnderARetryPolicy(boolean hasPolicy, boolean disabled, int sent) throws IOException {
        Map<String, ?> policy = Map.of(
                "maxAttempts",
                3.0,
                "initialBackoff",
                "0.01s",
                "maxBackoff",
                "0.01s",
                "backoffMultiplier",
                1.0,
                "retryableStatusCodes",
                List.of("UNAVAILABLE"));
        Map<String, ?> config =
                Map.of("methodConfig", List.of(Map.of("name", List.of(Map.of()), "retryPolicy", policy)));
        start(call -> call.close(Status.UNAVAILABLE, new Metadata()), builder -> {
            builder.defaultServiceConfig(hasPolicy ? config : null);
            if (disabled) {
                builder.disableRetry();
            }
        });

        catchThrowable(this::get);

        assertThat(calls).hasValue(sent);
    }

    private void get() {
        ClientCalls.blockingUnaryCall(channel, METHOD, CallOptions.DEFAULT, "sku");
    }

    private static void reply(ServerCall<String, String> call, String... messages) {
        call.sendHeaders(new Metadata());
        Stream.of(messages).forEach(call::sendMessage);
        call.close(Status.OK, new Metadata());
    }

    private void start(Consumer<ServerCall<String, String>> handler, Consumer<NettyChannelBuilder> settings)
            throws IOException {
        ServerServiceDefinition service = ServerServiceDefinition.builder("stock")
                .addMethod(METHOD, (call, headers) -> {
                    calls.incrementAndGet();
                    handler.accept(call);
                    return new ServerCall.Listener<>() {};
                })
                .build();
        server = NettyServerBuilder.forAddress(new InetSocketAddress(LoopbackServer.HOST, 0))
                .maxInboundMessageSize(100)
                .addService(service)
                .build()
                .start();
        NettyChannelBuilder builder = NettyChannelBuilder.forAddress(
                        new InetSocketAddress(LoopbackServer.HOST, server.getPort()))
                .usePlaintext();
        settings.accept(builder);
        channel = builder.build();
    }

    private static final class Text implements MethodDescriptor.Marshaller<String> {

        @Override
        public InputStream stream(String value) {
            return new ByteArrayInputStream(value.getBytes(UTF_8));
        }

        @Override
        public String parse(InputStream stream) {
            String value = new Scanner(stream, UTF_8).nextLine();
            if (value.equals("garbage")) {
                throw new IllegalArgumentException("Not a message");
            }
            return value;
        }
    }
}
