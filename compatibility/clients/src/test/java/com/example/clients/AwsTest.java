package com.example.clients;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.loopback.LoopbackServer;
import com.sun.net.httpserver.HttpServer;
import dev.guarded.Category;
import dev.guarded.Classification;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.async.AsyncResponseTransformer;
import software.amazon.awssdk.core.client.config.ClientOverrideConfiguration;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.http.apache5.ProxyConfiguration;
import software.amazon.awssdk.http.nio.netty.NettyNioAsyncHttpClient;
import software.amazon.awssdk.http.nio.netty.SdkEventLoopGroup;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.dynamodb.DynamoDbAsyncClient;
import software.amazon.awssdk.services.dynamodb.DynamoDbClient;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;

class AwsTest {

    static final Consumer<ClientOverrideConfiguration.Builder> NO_RETRIES =
            settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry());

    /** A client that has its own takes two seconds to close. */
    private static final SdkEventLoopGroup EVENT_LOOP =
            SdkEventLoopGroup.builder().numberOfThreads(1).build();

    private final AtomicInteger requests = new AtomicInteger();
    private HttpServer server;

    static {
        System.setProperty("aws.disableEc2Metadata", "true");
    }

    @AfterAll
    static void stopEventLoop() {
        EVENT_LOOP.eventLoopGroup().shutdownGracefully();
    }

    @AfterEach
    void stop() {
        if (server != null) {
            server.stop(0);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "404,NoSuchKey,CLIENT",
        "301,PermanentRedirect,CLIENT",
        "412,PreconditionFailed,CLIENT",
        "403,AccessDenied,PERMISSION",
        "400,ExpiredToken,PERMISSION",
        "500,InternalError,UNAVAILABLE",
        "503,SlowDown,THROTTLED",
        "400,KMSThrottling,THROTTLED",
        "400,KMS.AccessDeniedException,PERMISSION",
        "400,RequestTimeout,TIMEOUT",
        "409,ConditionalRequestConflict,CONFLICT"
    })
    void s3ErrorsAreReadByCodeAndStatus(int status, String code, Category category) throws IOException {
        int port = serve(status, "<Error><Code>" + code + "</Code></Error>");

        for (Style style : Style.values()) {
            assertThat(categoryOf(() -> getObject(style, port, NO_RETRIES)))
                    .as("%s", style)
                    .isEqualTo(category);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "400,ConditionalCheckFailedException,,CLIENT",
        "400,ResourceNotFoundException,,CLIENT",
        "400,ProvisionedThroughputExceededException,,THROTTLED",
        "400,ThrottlingException,,THROTTLED",
        "400,RequestLimitExceeded,,THROTTLED",
        "400,TransactionConflictException,,CONFLICT",
        "400,TransactionCanceledException,'[None, TransactionConflict]',CONFLICT",
        "400,TransactionCanceledException,'[ConditionalCheckFailed, TransactionConflict]',CLIENT",
        "400,TransactionCanceledException,[ThrottlingError],THROTTLED",
        "400,AccessDeniedException,,PERMISSION",
        "400,UnrecognizedClientException,,PERMISSION",
        "500,InternalServerError,,UNAVAILABLE",
        "200,\"broken,,MALFORMED"
    })
    void dynamoDbErrorsAreReadByCodeAndStatus(int status, String code, String message, Category category)
            throws IOException {
        int port = serve(status, "{\"__type\":\"dynamodb#%s\",\"message\":\"%s\"}".formatted(code, message));

        for (Style style : Style.values()) {
            assertThat(categoryOf(() -> putItem(style, port, NO_RETRIES)))
                    .as("%s", style)
                    .isEqualTo(category);
        }
    }

    @ParameterizedTest
    @EnumSource
    void theApiTimeoutsAreTimeouts(Style style) throws IOException {
        Duration limit = Duration.ofMillis(200);
        try (LoopbackServer silent = new LoopbackServer((in, out) -> in.readAllBytes())) {
            assertThat(categoryOf(() -> putItem(style, silent.port(), settings -> settings.apiCallTimeout(limit))))
                    .isEqualTo(Category.TIMEOUT);
            assertThat(categoryOf(() -> putItem(
                            style,
                            silent.port(),
                            NO_RETRIES.andThen(settings -> settings.apiCallAttemptTimeout(limit)))))
                    .isEqualTo(Category.TIMEOUT);
        }
    }

    @Test
    void soAreTheAsyncTransportsTimeouts() throws IOException {
        Duration limit = Duration.ofMillis(200);
        try (LoopbackServer silent = new LoopbackServer((in, out) -> in.readAllBytes());
                DynamoDbAsyncClient reading = local(
                        DynamoDbAsyncClient.builder().httpClientBuilder(netty().readTimeout(limit)),
                        silent.port(),
                        NO_RETRIES);
                DynamoDbAsyncClient crowded = local(
                        DynamoDbAsyncClient.builder()
                                .httpClientBuilder(netty().maxConcurrency(1).connectionAcquisitionTimeout(limit)),
                        silent.port(),
                        NO_RETRIES)) {
            assertThat(categoryOf(reading.listTables()::join)).isEqualTo(Category.TIMEOUT);
            // Whichever call gets the only connection keeps it.
            assertThat(categoryOf(CompletableFuture.anyOf(crowded.listTables(), crowded.listTables())::join))
                    .isEqualTo(Category.TIMEOUT);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLostConnectionIsANetworkFailureThatProvesNothing(Style style) throws IOException {
        String cutShort = "HTTP/1.1 200 OK\r\nContent-Length: 100\r\n\r\nx";
        for (String reply : List.of("", cutShort)) {
            try (LoopbackServer cutting = new LoopbackServer((in, out) -> {
                new BufferedReader(new InputStreamReader(in, UTF_8)).lines().anyMatch(String::isEmpty);
                out.writeBytes(reply);
            })) {
                assertThat(verdictOn(() -> getObject(style, cutting.port(), NO_RETRIES))
                                .classification())
                        .isEqualTo(Classification.of(Category.NETWORK));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"BLOCKING,1,true", "BLOCKING,2,false", "ASYNC,1,true", "ASYNC,2,false"})
    void onlyTheSdksFirstAttemptProvesThatNothingWasSent(Style style, int attempts, boolean unsent) throws IOException {
        Consumer<ClientOverrideConfiguration.Builder> retries =
                settings -> settings.retryStrategy(strategy -> strategy.maxAttempts(attempts));
        int throttling = serve(400, "{\"__type\":\"ThrottlingException\"}");

        assertThat(verdictOn(() -> putItem(style, throttling, retries)).classification())
                .isEqualTo(Classification.of(Category.THROTTLED).withUnsent(unsent));
        try (Socket absent = LoopbackServer.refusing()) {
            assertThat(verdictOn(() -> putItem(style, absent.getLocalPort(), retries))
                            .classification())
                    .isEqualTo(Classification.of(Category.NETWORK).withUnsent(unsent));
        }
    }

    @ParameterizedTest
    @EnumSource
    void theSdkRepeatsARequestUnlessToldNotTo(Style style) throws IOException {
        int port = serve(500, "");

        catchThrowable(() -> getObject(style, port, settings -> {}));
        assertThat(requests.getAndSet(0)).isEqualTo(3);
        catchThrowable(() -> getObject(style, port, NO_RETRIES));
        assertThat(requests).hasValue(1);
    }

    @Test
    void dynamoDbsClientRepeatsItOnceMore() throws IOException {
        int port = serve(500, "");

        catchThrowable(() -> putItem(Style.BLOCKING, port, settings -> {}));

        assertThat(requests).hasValue(4);
    }

    private int serve(int status, String body) throws IOException {
        server = HttpServer.create(new InetSocketAddress(LoopbackServer.HOST, 0), 0);
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body.getBytes(UTF_8));
            exchange.close();
        });
        server.start();
        return server.getAddress().getPort();
    }

    private static void getObject(Style style, int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        GetObjectRequest request =
                GetObjectRequest.builder().bucket("files").key("a").build();
        if (style == Style.ASYNC) {
            try (S3AsyncClient s3 =
                    local(S3AsyncClient.builder().forcePathStyle(true).httpClientBuilder(netty()), port, settings)) {
                s3.getObject(request, AsyncResponseTransformer.toBytes()).join();
            }
        } else {
            try (S3Client s3 =
                    local(S3Client.builder().forcePathStyle(true).httpClientBuilder(apache()), port, settings)) {
                s3.getObjectAsBytes(request);
            }
        }
    }

    private static void putItem(Style style, int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        if (style == Style.ASYNC) {
            try (DynamoDbAsyncClient dynamo =
                    local(DynamoDbAsyncClient.builder().httpClientBuilder(netty()), port, settings)) {
                dynamo.putItem(request -> request.tableName("orders")).join();
            }
        } else {
            try (DynamoDbClient dynamo = local(DynamoDbClient.builder().httpClientBuilder(apache()), port, settings)) {
                dynamo.putItem(request -> request.tableName("orders"));
            }
        }
    }

    static Apache5HttpClient.Builder apache() {
        return Apache5HttpClient.builder()
                .proxyConfiguration(ProxyConfiguration.builder()
                        .useEnvironmentVariableValues(false)
                        .useSystemPropertyValues(false)
                        .build());
    }

    private static NettyNioAsyncHttpClient.Builder netty() {
        return NettyNioAsyncHttpClient.builder()
                .eventLoopGroup(EVENT_LOOP)
                .proxyConfiguration(software.amazon.awssdk.http.nio.netty.ProxyConfiguration.builder()
                        .useEnvironmentVariableValues(false)
                        .useSystemPropertyValues(false)
                        .build());
    }

    /** Nothing is left for the SDK to look up: no address, region, credentials or profile. */
    static <B extends AwsClientBuilder<B, C>, C> C local(
            B builder, int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        return builder.endpointOverride(URI.create("http://" + LoopbackServer.HOST + ":" + port))
                .region(Region.EU_WEST_1)
                .defaultsMode(DefaultsMode.LEGACY)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("dummy", "dummy")))
                .overrideConfiguration(settings.andThen(
                        all -> all.defaultProfileFile(ProfileFile.aggregator().build())))
                .build();
    }

    enum Style {
        BLOCKING,
        ASYNC
    }
}
