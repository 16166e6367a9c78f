package com.example.sdks;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static org.assertj.core.api.Assertions.assertThat;

import com.amazonaws.ClientConfiguration;
import com.amazonaws.retry.PredefinedRetryPolicies;
import com.amazonaws.retry.RetryPolicy;
import com.azure.storage.common.policy.RequestRetryOptions;
import com.example.loopback.LoopbackServer;
import com.stripe.Stripe;
import com.stripe.model.Customer;
import com.stripe.net.RequestOptions;
import dev.guarded.Category;
import dev.guarded.Classification;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What each client repeats by default. {@link StatusesTest} counts one request with the switch that the manual gives. */
class OwnRetriesTest {

    @Test
    void stripeClientRepeatsNothing() throws IOException {
        assertThat(requestsBy(url -> Calls.stripe(url, client -> client))).isEqualTo(1);
    }

    @Test
    void stripesStaticMethodsRepeatTwiceUnlessToldNotTo() throws IOException {
        StatusesTest.Call create = url -> Customer.create(
                Map.of(),
                RequestOptions.builder().setBaseUrl(url).setApiKey("dummy").build());
        Stripe.enableTelemetry = false;
        int byDefault = Stripe.getMaxNetworkRetries();

        assertThat(requestsBy(create)).isEqualTo(3);
        try {
            Stripe.setMaxNetworkRetries(0);
            assertThat(requestsBy(create)).isEqualTo(1);
        } finally {
            Stripe.setMaxNetworkRetries(byDefault);
        }
    }

    @Test
    void theAwsSdk1RepeatsThreeTimesAndTenForDynamoDb() throws IOException {
        assertThat(requestsWithoutWaits(PredefinedRetryPolicies.DEFAULT)).isEqualTo(4);
        assertThat(requestsWithoutWaits(PredefinedRetryPolicies.DYNAMODB_DEFAULT))
                .isEqualTo(11);
    }

    @Test
    void azureStorageRepeatsThreeTimes() throws IOException {
        Duration brief = Duration.ofMillis(1);
        RequestRetryOptions defaultTries = new RequestRetryOptions(null, null, null, brief, brief, null);

        assertThat(requestsBy(url -> Calls.azureBlob(url, client -> client.retryOptions(defaultTries))))
                .isEqualTo(4);
    }

    @ParameterizedTest
    @CsvSource({"0,2", "502,2", "503,2", "504,2", "429,1", "500,1"})
    void elasticsearchTriesEachNodeOnce(int status, int requests) throws IOException {
        try (Backend first = new Backend(status, "text/plain", "no");
                Backend second = new Backend(status, "text/plain", "no")) {
            categoryOf(() -> Calls.elasticsearch(first.url(), second.url()));
            assertThat(first.requests.getAndSet(0) + second.requests.getAndSet(0))
                    .isEqualTo(requests);

            categoryOf(() -> Calls.olderElasticsearch(first.url(), second.url()));
            assertThat(first.requests.get() + second.requests.get()).isEqualTo(requests);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void oneNodesRefusalProvesNothingIfAnotherGotTheRequest(boolean older) throws IOException {
        try (Backend cutting = new Backend(Backend.NO_REPLY, "", "");
                Socket absent = LoopbackServer.refusing()) {
            String refusing = "http://" + LoopbackServer.HOST + ":" + absent.getLocalPort();
            for (String[] nodes : new String[][] {{cutting.url(), refusing}, {refusing, cutting.url()}}) {
                ThrowingCallable call =
                        older ? () -> Calls.olderElasticsearch(nodes) : () -> Calls.elasticsearch(nodes);

                assertThat(verdictOn(call).classification()).isEqualTo(Classification.of(Category.NETWORK));
                assertThat(cutting.requests.getAndSet(0)).isEqualTo(1);
            }
        }
    }

    /** DynamoDB's own waits add up to as much as half a minute. */
    private static int requestsWithoutWaits(RetryPolicy policy) throws IOException {
        ClientConfiguration settings = new ClientConfiguration()
                .withRetryPolicy(new RetryPolicy(
                        policy.getRetryCondition(),
                        RetryPolicy.BackoffStrategy.NO_DELAY,
                        policy.getMaxErrorRetry(),
                        true));
        return requestsBy(url -> Calls.dynamoDb(url, client -> client.withClientConfiguration(settings)));
    }

    private static int requestsBy(StatusesTest.Call call) throws IOException {
        String error = "{\"error\":{\"type\":\"api_error\",\"message\":\"no\"}}";
        try (Backend backend = new Backend(503, "application/json", error)) {
            assertThat(categoryOf(() -> call.send(backend.url()))).isEqualTo(Category.UNAVAILABLE);
            return backend.requests.get();
        }
    }
}
