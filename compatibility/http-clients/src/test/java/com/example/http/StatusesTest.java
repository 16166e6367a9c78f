package com.example.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.http.generated.ApiClient;
import com.example.http.generated.DefaultApi;
import com.google.api.client.http.GenericUrl;
import com.google.api.client.http.javanet.NetHttpTransport;
import com.openai.client.OpenAIClient;
import com.openai.client.okhttp.OpenAIOkHttpClient;
import dev.guarded.Category;
import dev.guarded.Guards;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import jakarta.ws.rs.client.Client;
import jakarta.ws.rs.client.ClientBuilder;
import java.util.Map;
import java.util.stream.Stream;
import okhttp3.ResponseBody;
import org.apache.http.client.methods.HttpGet;
import org.apache.http.impl.client.BasicResponseHandler;
import org.apache.http.impl.client.CloseableHttpClient;
import org.apache.http.impl.client.HttpClients;
import org.eclipse.jetty.client.HttpClient;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.ai.retry.RetryUtils;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.web.client.RestClient;
import org.springframework.web.reactive.function.client.WebClient;
import reactor.core.publisher.Mono;
import retrofit2.Call;
import retrofit2.HttpException;
import retrofit2.Retrofit;
import retrofit2.http.POST;

class StatusesTest {

    private static final Map<Integer, Category> CATEGORIES = Map.of(
            400, Category.CLIENT,
            403, Category.PERMISSION,
            404, Category.CLIENT,
            429, Category.THROTTLED,
            500, Category.UNAVAILABLE,
            503, Category.UNAVAILABLE,
            504, Category.TIMEOUT);

    private static final HttpClient JETTY = new HttpClient();

    private static Backend backend;
    private static ConfigurableApplicationContext context;

    @BeforeAll
    static void start() throws Exception {
        JETTY.start();
        backend = new Backend();
        context = new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "guarded.defaults.retry.initial-delay=1ms",
                        "guarded.defaults.circuit-breaker.enabled=false",
                        "logging.level.dev.guarded=off")
                .run();
    }

    @AfterAll
    static void stop() throws Exception {
        context.close();
        backend.close();
        JETTY.stop();
    }

    static Stream<Use> uses() {
        return Stream.concat(otherClients(backend.url()), onSpringsClients(backend.url()));
    }

    private static Stream<Use> otherClients(String url) {
        Client jersey = ClientBuilder.newClient();
        Stock retrofit = new Retrofit.Builder().baseUrl(url).build().create(Stock.class);
        CloseableHttpClient apache =
                HttpClients.custom().disableAutomaticRetries().build();
        OpenAIClient openAi = OpenAIOkHttpClient.builder()
                .baseUrl(url)
                .apiKey("dummy")
                .maxRetries(0)
                .build();
        return Stream.of(
                new Use(
                        "jax-rs-thrown",
                        true,
                        () -> jersey.target(url).request().get(String.class)),
                new Use(
                        "jax-rs-returned",
                        true,
                        () -> jersey.target(url).request().get()),
                new Use("openapi-generator", true, () -> generated(url).reserveWithHttpInfo()),
                new Use("retrofit-returned", true, () -> retrofit.reserve().execute()),
                new Use("retrofit-thrown", true, () -> {
                    throw new HttpException(retrofit.reserve().execute());
                }),
                new Use(
                        "google",
                        true,
                        () -> new NetHttpTransport()
                                .createRequestFactory()
                                .buildGetRequest(new GenericUrl(url))
                                .execute()),
                new Use("jetty", true, () -> JETTY.GET(url)),
                new Use(
                        "apache-4-returned",
                        true,
                        () -> HttpClients.custom()
                                .disableAutomaticRetries()
                                .build()
                                .execute(new HttpGet(url))),
                new Use("apache-4-thrown", false, () -> apache.execute(new HttpGet(url), new BasicResponseHandler())),
                new Use("jsoup", false, () -> Jsoup.connect(url).get()),
                new Use("openai", true, () -> openAi.models().list()));
    }

    private static Stream<Use> onSpringsClients(String url) {
        RestClient.Builder rest =
                context.getBean(RestClient.Builder.class).requestFactory(new JdkClientHttpRequestFactory());
        RestClient springAi = rest.clone()
                .defaultStatusHandler(RetryUtils.DEFAULT_RESPONSE_ERROR_HANDLER)
                .build();
        RestClient springAiByHand = RestClient.builder()
                .requestFactory(new JdkClientHttpRequestFactory())
                .defaultStatusHandler(RetryUtils.DEFAULT_RESPONSE_ERROR_HANDLER)
                .build();
        WebClient web = context.getBean(WebClient.Builder.class).baseUrl(url).build();
        return Stream.of(
                new Use(
                        "spring-ai",
                        true,
                        () -> springAi.post().uri(url).retrieve().toBodilessEntity()),
                new Use(
                        "spring-ai-by-hand",
                        false,
                        () -> springAiByHand.post().uri(url).retrieve().toBodilessEntity()),
                new Use(
                        "rest-client-own",
                        true,
                        () -> rest.build()
                                .post()
                                .uri(url)
                                .retrieve()
                                .onStatus(HttpStatusCode::isError, (request, response) -> {
                                    throw new StockException();
                                })
                                .toBodilessEntity()),
                new Use(
                        "web-client-own",
                        true,
                        () -> web.post()
                                .retrieve()
                                .onStatus(HttpStatusCode::isError, response -> Mono.just(new StockException()))
                                .toBodilessEntity()
                                .block()));
    }

    @ParameterizedTest
    @MethodSource("uses")
    void eachStatusGetsItsCategoryAndItsRetries(Use use) {
        CATEGORIES.forEach((status, category) -> {
            backend.answers(status, Map.of());

            assertThat(categoryOf(use, use.name() + "-" + status))
                    .as("status %d", status)
                    .isEqualToIgnoringCase(category.name());
            assertThat(backend.requests).as("requests for %d", status).hasValue(status >= 429 ? 3 : 1);
        });
    }

    static Stream<Use> usesThatKeepHeaders() {
        return uses().filter(Use::keepsHeaders);
    }

    @ParameterizedTest
    @MethodSource("usesThatKeepHeaders")
    void aLongRetryAfterEndsTheCall(Use use) {
        backend.answers(503, Map.of("retry-after", "3600"));

        assertThat(categoryOf(use, use.name() + "-later")).isEqualTo("unavailable");
        assertThat(backend.requests).hasValue(1);
    }

    @Test
    void aGeneratedClientThatGetsNoReplyHasNoStatus() {
        backend.answers(Backend.NO_REPLY, Map.of());

        Use use = new Use("cut", false, () -> generated(backend.url()).reserveWithHttpInfo());

        assertThat(categoryOf(use, "cut")).isEqualTo("network");
    }

    private static String categoryOf(Use use, String guard) {
        try {
            context.getBean(Guards.class).get(guard).call(use.request()::send);
        } catch (Exception expected) {
            assertThat(expected).isNotInstanceOf(NullPointerException.class);
        }
        return context.getBean(MeterRegistry.class).get("guarded.calls").tag("guard", guard).timers().stream()
                .filter(timer -> timer.count() > 0)
                .map(Timer::getId)
                .findFirst()
                .orElseThrow()
                .getTag("category");
    }

    private static DefaultApi generated(String url) {
        ApiClient client = new ApiClient();
        client.updateBaseUri(url + "api");
        return new DefaultApi(client);
    }

    interface Request {
        Object send() throws Exception;
    }

    record Use(String name, boolean keepsHeaders, Request request) {

        @Override
        public String toString() {
            return name;
        }
    }

    interface Stock {
        @POST("stock")
        Call<ResponseBody> reserve();
    }

    static final class StockException extends RuntimeException {

        private static final long serialVersionUID = 1;
    }

    @EnableAutoConfiguration
    static class Application {

        @Bean
        MeterRegistry meters() {
            return new SimpleMeterRegistry();
        }
    }
}
