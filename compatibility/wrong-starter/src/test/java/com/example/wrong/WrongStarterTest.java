package com.example.wrong;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.Guards;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;

@EnableAutoConfiguration
class WrongStarterTest {

    @Test
    void switchedOffItStarts() {
        try (ConfigurableApplicationContext context =
                SpringApplication.run(WrongStarterTest.class, "--guarded.enabled=false")) {
            assertThat(context.getBean(Guards.class).get("any").call(() -> "plain"))
                    .isEqualTo("plain");
        }
    }

    @Test
    void theMessageNamesTheRightOne() {
        assertThatThrownBy(() -> SpringApplication.run(WrongStarterTest.class))
                .hasMessageEndingWith("Replace it with dev.guarded:" + System.getProperty("expected.starter") + ".");
    }
}
