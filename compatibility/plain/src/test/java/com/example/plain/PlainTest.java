package com.example.plain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.Failure;
import dev.guarded.Guarded;
import dev.guarded.Outcome;
import java.io.IOException;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.util.ClassUtils;

class PlainTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.aspectj.lang.JoinPoint",
                "jakarta.servlet.Filter",
                "org.springframework.web.client.RestClient",
                "reactor.core.publisher.Mono",
                "org.springframework.transaction.TransactionDefinition",
                "org.springframework.boot.actuate.endpoint.annotation.Endpoint",
                "io.lettuce.core.RedisClient",
                "org.mockito.Mockito",
                "org.springframework.test.context.TestContext"
            })
    void theStarterForcesNothingOptionalOnUsers(String type) {
        assertThat(ClassUtils.isPresent(type, null)).isFalse();
    }

    @Test
    void anAnnotationIsAllItTakes() throws Exception {
        Application.REPORTS.clear();
        try (ConfigurableApplicationContext context = SpringApplication.run(
                Application.class, "--guarded.defaults.timeout=1m", "--guarded.defaults.stale.max-age=1m")) {
            Stock stock = context.getBean(Stock.class);

            assertThat(SpringBootVersion.getVersion()).isEqualTo(System.getProperty("expected.boot"));
            assertThat(stock.now("a")).isEqualTo("unknown after 3");
            assertThat(stock.later("a").get()).isEqualTo("unknown after 3");
            assertThat(stock.thread().startsWith("VirtualThread"))
                    .isEqualTo(Runtime.version().feature() >= 21);
        }
        assertThat(Application.REPORTS)
                .extracting(ErrorReport::outcome)
                .containsExactly(Outcome.FALLBACK, Outcome.FALLBACK);
    }

    @Test
    void switchedOffItMakesPlainCalls() {
        try (ConfigurableApplicationContext context =
                SpringApplication.run(Application.class, "--guarded.enabled=false")) {
            assertThatThrownBy(() -> context.getBean(Stock.class).now("a")).isInstanceOf(ConnectException.class);
        }
    }

    @Test
    void aMistakeStopsStartUpWithItsFix() {
        assertThatThrownBy(() -> SpringApplication.run(Application.class, "--guarded.defaults.timeuot=1s"))
                .hasStackTraceContaining("Did you mean 'guarded.defaults.timeout'?");
        assertThatThrownBy(() -> SpringApplication.run(Application.class, "--guarded.fleet.enabled=true"))
                .hasMessageContaining("spring-boot-starter-data-redis");
    }

    @EnableAutoConfiguration
    @Import(Stock.class)
    static class Application {

        static final List<ErrorReport> REPORTS = new CopyOnWriteArrayList<>();

        @Bean
        ErrorReporter reporter() {
            return REPORTS::add;
        }
    }

    static class Stock {

        @Guarded(value = "inventory", fallback = "unknown", key = "#sku", failWhen = "#result.blank")
        String now(String sku) throws IOException {
            throw new ConnectException();
        }

        @Guarded(value = "inventory", fallback = "unknown")
        CompletableFuture<String> later(String sku) {
            return CompletableFuture.failedFuture(new ConnectException());
        }

        @Guarded
        String thread() {
            return Thread.currentThread().toString();
        }

        String unknown(Failure failure) {
            return "unknown after " + failure.attempts();
        }
    }
}
