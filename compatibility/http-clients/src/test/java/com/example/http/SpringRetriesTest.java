package com.example.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.io.IOException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.cloud.client.loadbalancer.LoadBalanced;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpMethod;
import org.springframework.http.client.ClientHttpRequestFactory;
import org.springframework.http.client.HttpComponentsClientHttpRequestFactory;
import org.springframework.web.client.ResponseErrorHandler;
import org.springframework.web.client.RestTemplate;

/** The retries that Spring's own projects add, over a transport that has none. */
class SpringRetriesTest {

    /** Under the same name, Spring AI 1 counts attempts and Spring AI 2, for Boot 4, counts retries. */
    static Stream<Arguments> springAiSettings() {
        String limit = "spring.ai.retry.max-attempts=";
        return System.getProperty("expected.boot").startsWith("3.")
                ? Stream.of(arguments(null, 10), arguments(limit + 1, 1))
                : Stream.of(arguments(null, 11), arguments(limit + 1, 2), arguments(limit + 0, 1));
    }

    @ParameterizedTest
    @MethodSource("springAiSettings")
    void springAiRepeatsARequestUnlessToldNotTo(String setting, int requests) throws IOException {
        try (Backend backend = new Backend();
                ConfigurableApplicationContext context = start(backend, setting)) {
            backend.answers(503, Map.of());
            RestTemplate http = new RestTemplate(transport());
            http.setErrorHandler(context.getBean(ResponseErrorHandler.class));

            Throwable failure = catchThrowable(
                    () -> execute(context.getBean("retryTemplate"), () -> http.postForLocation(backend.url(), "x")));

            assertThat(backend.requests).as("ending in %s", failure).hasValue(requests);
        }
    }

    @ParameterizedTest
    @CsvSource({",GET,2", ",POST,1", "spring.cloud.loadbalancer.retry.enabled=false,GET,1"})
    void theLoadBalancerRepeatsAGetUnlessToldNotTo(String setting, String method, int requests) throws IOException {
        try (Backend backend = new Backend();
                ConfigurableApplicationContext context = start(backend, setting)) {
            backend.answers(Backend.NO_REPLY, Map.of());
            RestTemplate http = context.getBean(RestTemplate.class);

            Throwable failure =
                    catchThrowable(() -> http.execute("http://stock/", HttpMethod.valueOf(method), null, null));

            assertThat(backend.requests).as("ending in %s", failure).hasValue(requests);
        }
    }

    /** Spring AI's models run each request like this. The template's type differs between its versions. */
    private static void execute(Object template, Runnable request) throws ReflectiveOperationException {
        Method execute = Stream.of(template.getClass().getMethods())
                .filter(method -> method.getName().equals("execute") && method.getParameterCount() == 1)
                .findFirst()
                .orElseThrow();
        Object callback = Proxy.newProxyInstance(
                template.getClass().getClassLoader(), execute.getParameterTypes(), (proxy, method, arguments) -> {
                    if (method.getReturnType() == String.class) {
                        return "request";
                    }
                    request.run();
                    return null;
                });
        execute.invoke(template, callback);
    }

    private static ConfigurableApplicationContext start(Backend backend, String setting) {
        return new SpringApplicationBuilder(Application.class)
                .web(WebApplicationType.NONE)
                .properties(
                        "spring.ai.retry.backoff.initial-interval=1ms",
                        "spring.ai.retry.backoff.max-interval=2ms",
                        "spring.cloud.discovery.client.simple.instances.stock[0].uri=" + backend.url())
                .properties(Stream.ofNullable(setting).toArray(String[]::new))
                .run();
    }

    private static ClientHttpRequestFactory transport() {
        return new HttpComponentsClientHttpRequestFactory(
                HttpClients.custom().disableAutomaticRetries().build());
    }

    @EnableAutoConfiguration
    static class Application {

        @Bean
        @LoadBalanced
        RestTemplate balanced() {
            return new RestTemplate(transport());
        }
    }
}
