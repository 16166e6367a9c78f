package com.example.sdks;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static org.assertj.core.api.Assertions.assertThat;

import com.azure.storage.common.policy.RequestRetryOptions;
import com.example.loopback.LoopbackServer;
import dev.guarded.Category;
import dev.guarded.Classification;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ws.soap.SoapVersion;

class StatusesTest {

    private static final String JSON = "application/json";

    private static final Map<Integer, Category> CATEGORIES = Map.of(
            400, Category.CLIENT,
            403, Category.PERMISSION,
            404, Category.CLIENT,
            429, Category.THROTTLED,
            500, Category.UNAVAILABLE,
            503, Category.UNAVAILABLE);

    static Stream<Arguments> statuses() {
        return Stream.of(Client.values())
                .flatMap(client -> CATEGORIES.keySet().stream().sorted().map(status -> Arguments.of(client, status)));
    }

    @ParameterizedTest
    @MethodSource("statuses")
    void theServicesOwnErrorGoesByItsStatus(Client client, int status) throws IOException {
        try (Backend backend = client.service(status, Map.of())) {
            assertThat(categoryOf(() -> client.call.send(backend.url()))).isEqualTo(CATEGORIES.get(status));
            assertThat(backend.requests).hasValue(1);
        }
    }

    @ParameterizedTest
    @MethodSource("statuses")
    void soDoesAGatewaysPageThatTheClientCannotParse(Client client, int status) throws IOException {
        try (Backend backend = new Backend(status, "text/html", "<html><hr>Sorry</html>")) {
            assertThat(categoryOf(() -> client.call.send(backend.url()))).isEqualTo(CATEGORIES.get(status));
            assertThat(backend.requests).hasValue(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"ELASTICSEARCH", "OLDER_ELASTICSEARCH", "AZURE_BLOB", "AWS_SDK_1"})
    void theWaitThatTheServiceAsksForIsRead(Client client) throws IOException {
        try (Backend backend = client.service(429, Map.of("Retry-After", "7"))) {
            assertThat(verdictOn(() -> client.call.send(backend.url()))
                            .classification()
                            .retryAfter())
                    .hasValue(Duration.ofSeconds(7));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aRefusedConnectionIsANetworkFailureThatSentNothing(Client client) throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            String url = "http://" + LoopbackServer.HOST + ":" + absent.getLocalPort();

            assertThat(verdictOn(() -> client.call.send(url)).classification())
                    .isEqualTo(Classification.of(Category.NETWORK).withUnsent(true));
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLostConnectionIsOneThatProvesNothing(Client client) throws IOException {
        try (Backend backend = client.service(Backend.NO_REPLY, Map.of())) {
            assertThat(verdictOn(() -> client.call.send(backend.url())).classification())
                    .isEqualTo(Classification.of(Category.NETWORK));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "400,ProvisionedThroughputExceededException,THROTTLED",
        "400,ThrottlingException,THROTTLED",
        "400,TransactionConflictException,CONFLICT",
        "400,AccessDeniedException,PERMISSION",
        "400,ConditionalCheckFailedException,CLIENT",
        "500,InternalServerError,UNAVAILABLE"
    })
    void theAwsSdk1GoesByItsErrorCodeFirst(int status, String code, Category category) throws IOException {
        try (Backend backend = new Backend(status, JSON, "{\"__type\":\"dynamodb#" + code + "\",\"message\":\"no\"}")) {
            assertThat(categoryOf(() -> Calls.dynamoDbOnce(backend.url()))).isEqualTo(category);
        }
    }

    @ParameterizedTest
    @CsvSource({"s:Client,CLIENT", "s:Client.Validation,CLIENT", "s:Server,UNAVAILABLE", "s:VersionMismatch,UNKNOWN"})
    void aSoapFaultGoesByWhomItBlames(String code, Category category) throws IOException {
        String fault = """
                <s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>
                <s:Fault><faultcode>%s</faultcode><faultstring>no</faultstring></s:Fault>
                </s:Body></s:Envelope>""";
        try (Backend backend = new Backend(500, "text/xml", fault.formatted(code))) {
            assertThat(categoryOf(() -> Calls.springWs(backend.url()))).isEqualTo(category);
        }
    }

    @ParameterizedTest
    @CsvSource({"400,s:Sender,CLIENT", "500,s:Receiver,UNAVAILABLE"})
    void soDoesOneOfSoap12(int status, String code, Category category) throws IOException {
        String fault = """
                <s:Envelope xmlns:s="http://www.w3.org/2003/05/soap-envelope"><s:Body><s:Fault>
                <s:Code><s:Value>%s</s:Value></s:Code><s:Reason><s:Text xml:lang="en">no</s:Text></s:Reason>
                </s:Fault></s:Body></s:Envelope>""";
        try (Backend backend = new Backend(status, "application/soap+xml", fault.formatted(code))) {
            assertThat(categoryOf(() -> Calls.springWs(backend.url(), SoapVersion.SOAP_12)))
                    .isEqualTo(category);
        }
    }

    interface Call {
        void send(String url) throws Exception;
    }

    /** A client with its own retries off, and the body of its service's errors. */
    enum Client {
        ELASTICSEARCH(JSON, "{\"error\":{\"type\":\"some\",\"reason\":\"no\"},\"status\":%d}", Calls::elasticsearch),
        OLDER_ELASTICSEARCH(JSON, ELASTICSEARCH.error, Calls::olderElasticsearch),
        STRIPE(
                JSON,
                "{\"error\":{\"type\":\"api_error\",\"message\":\"no\"}}",
                url -> Calls.stripe(url, client -> client.setMaxNetworkRetries(0))),
        AZURE_BLOB(
                "application/xml",
                "<Error><Code>Some</Code><Message>no</Message></Error>",
                url -> Calls.azureBlob(
                        url,
                        client -> client.retryOptions(
                                new RequestRetryOptions(null, 1, (Duration) null, null, null, null)))),
        AWS_SDK_1(JSON, "{\"__type\":\"Some\",\"message\":\"no\"}", Calls::dynamoDbOnce),
        SPRING_WS("text/plain", "no", Calls::springWs),
        URL_CONNECTION("text/plain", "no", Calls::urlConnection);

        private final String type;
        private final String error;
        private final Call call;

        Client(String type, String error, Call call) {
            this.type = type;
            this.error = error;
            this.call = call;
        }

        Backend service(int status, Map<String, String> headers) throws IOException {
            Map<String, String> all = new HashMap<>(headers);
            all.put("X-Elastic-Product", "Elasticsearch");
            return new Backend(status, type, error.formatted(status), all);
        }
    }
}
