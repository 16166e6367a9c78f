package com.example.wrong;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;

@EnableAutoConfiguration
class WrongStarterTest {

    @Test
    void theMessageNamesTheRightOne() {
        assertThatThrownBy(() -> SpringApplication.run(WrongStarterTest.class))
                .hasMessageEndingWith("Replace it with dev.guarded:" + System.getProperty("expected.starter") + ".");
    }
}
