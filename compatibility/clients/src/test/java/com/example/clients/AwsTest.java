package com.example.clients;

import static com.example.clients.Verdicts.categoryOf;
import static com.example.clients.Verdicts.verdictOn;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.net.httpserver.HttpServer;
import dev.guarded.Category;
import dev.guarded.Classification;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.client.builder.AwsClientBuilder;
import software.amazon.awssdk.awscore.client.builder.AwsSyncClientBuilder;
import software.amazon.awssdk.awscore.defaultsmode.DefaultsMode;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.client.config.ClientOverrideConfiguration;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.http.apache5.ProxyConfiguration;
import software.amazon.awssdk.profiles.ProfileFile;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.dynamodb.DynamoDbClient;
import software.amazon.awssdk.services.s3.S3Client;

class AwsTest {

    private static final Consumer<ClientOverrideConfiguration.Builder> NO_RETRIES =
            settings -> settings.retryStrategy(AwsRetryStrategy.doNotRetry());

    private final AtomicInteger requests = new AtomicInteger();
    private HttpServer server;

    static {
        System.setProperty("aws.disableEc2Metadata", "true");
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

        assertThat(categoryOf(() -> getObject(port, NO_RETRIES))).isEqualTo(category);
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

        assertThat(categoryOf(() -> putItem(port, NO_RETRIES))).isEqualTo(category);
    }

    @Test
    void theApiTimeoutsAreTimeouts() throws IOException {
        Duration limit = Duration.ofMillis(200);
        try (LoopbackServer silent = new LoopbackServer((in, out) -> in.readAllBytes())) {
            assertThat(categoryOf(() -> putItem(silent.port(), settings -> settings.apiCallTimeout(limit))))
                    .isEqualTo(Category.TIMEOUT);
            assertThat(categoryOf(() -> putItem(
                            silent.port(), NO_RETRIES.andThen(settings -> settings.apiCallAttemptTimeout(limit)))))
                    .isEqualTo(Category.TIMEOUT);
        }
    }

    @ParameterizedTest
    @CsvSource({"1,true", "2,false"})
    void onlyTheSdksFirstAttemptProvesThatNothingWasSent(int attempts, boolean unsent) throws IOException {
        Consumer<ClientOverrideConfiguration.Builder> retries =
                settings -> settings.retryStrategy(strategy -> strategy.maxAttempts(attempts));
        int throttling = serve(400, "{\"__type\":\"ThrottlingException\"}");

        assertThat(verdictOn(() -> putItem(throttling, retries)).classification())
                .isEqualTo(Classification.of(Category.THROTTLED).withUnsent(unsent));
        try (Socket absent = LoopbackServer.refusing()) {
            assertThat(verdictOn(() -> putItem(absent.getLocalPort(), retries)).classification())
                    .isEqualTo(Classification.of(Category.NETWORK).withUnsent(unsent));
        }
    }

    @Test
    void theSdkRepeatsARequestUnlessToldNotTo() throws IOException {
        int port = serve(500, "");

        catchThrowable(() -> getObject(port, settings -> {}));
        assertThat(requests.getAndSet(0)).isGreaterThan(1);
        catchThrowable(() -> getObject(port, NO_RETRIES));
        assertThat(requests).hasValue(1);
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

    private static void getObject(int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        try (S3Client s3 = local(S3Client.builder().forcePathStyle(true), port, settings)) {
            s3.getObjectAsBytes(request -> request.bucket("files").key("a"));
        }
    }

    private static void putItem(int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        try (DynamoDbClient dynamo = local(DynamoDbClient.builder(), port, settings)) {
            dynamo.putItem(request -> request.tableName("orders"));
        }
    }

    /** Nothing is left for the SDK to look up: no address, region, credentials, profile or proxy. */
    private static <B extends AwsClientBuilder<B, C> & AwsSyncClientBuilder<B, C>, C> C local(
            B builder, int port, Consumer<ClientOverrideConfiguration.Builder> settings) {
        ProxyConfiguration direct = ProxyConfiguration.builder()
                .useEnvironmentVariableValues(false)
                .useSystemPropertyValues(false)
                .build();
        return builder.endpointOverride(URI.create("http://" + LoopbackServer.HOST + ":" + port))
                .region(Region.EU_WEST_1)
                .defaultsMode(DefaultsMode.LEGACY)
                .credentialsProvider(StaticCredentialsProvider.create(AwsBasicCredentials.create("dummy", "dummy")))
                .httpClientBuilder(Apache5HttpClient.builder().proxyConfiguration(direct))
                .overrideConfiguration(settings.andThen(
                        all -> all.defaultProfileFile(ProfileFile.aggregator().build())))
                .build();
    }
}
