package dev.guarded.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.Failure;
import dev.guarded.Guarded;
import java.io.IOException;
import java.net.ConnectException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/** This module's class path is what a user gets: no AspectJ, web, Reactor, transactions or Actuator. */
@ExtendWith(OutputCaptureExtension.class)
class StarterAloneTest {

    @ParameterizedTest
    @ValueSource(
            strings = {
                "org.aspectj.lang.JoinPoint",
                "jakarta.servlet.Filter",
                "org.springframework.web.client.RestClient",
                "reactor.core.publisher.Mono",
                "org.springframework.transaction.TransactionDefinition",
                "org.springframework.boot.actuate.endpoint.annotation.Endpoint"
            })
    void theStarterForcesNothingOptionalOnUsers(String type) {
        assertThat(ClassUtils.isPresent(type, null)).isFalse();
    }

    @Test
    void anAnnotationIsAllItTakes(CapturedOutput log) throws Exception {
        try (ConfigurableApplicationContext context = SpringApplication.run(
                Application.class,
                "--guarded.defaults.retry.initial-delay=0",
                "--guarded.defaults.timeout=1m",
                "--guarded.defaults.stale.max-age=1m")) {
            Application application = context.getBean(Application.class);

            assertThat(application.stock("a")).isEqualTo("unknown after 3");
            assertThat(application.later("a").get()).isEqualTo("unknown after 3");
        }
        assertThat(log)
                .contains("inventory failed (NETWORK, 3 attempts, outcome FALLBACK)")
                .doesNotContain("Its later faults are not logged");
    }

    @Test
    void switchedOffItMakesPlainCalls() {
        try (ConfigurableApplicationContext context =
                SpringApplication.run(Application.class, "--guarded.enabled=false")) {
            assertThatThrownBy(() -> context.getBean(Application.class).stock("a"))
                    .isInstanceOf(ConnectException.class);
        }
    }

    @EnableAutoConfiguration
    static class Application {

        @Guarded(value = "inventory", fallback = "unknown", key = "#sku")
        String stock(String sku) throws IOException {
            throw new ConnectException();
        }

        @Guarded(value = "inventory", fallback = "unknown")
        CompletableFuture<String> later(String sku) {
            return CompletableFuture.failedFuture(new ConnectException());
        }

        String unknown(Failure failure) {
            return "unknown after " + failure.attempts();
        }
    }
}
