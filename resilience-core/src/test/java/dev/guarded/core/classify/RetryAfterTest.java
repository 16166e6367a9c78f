package dev.guarded.core.classify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.core.time.Nanos;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetryAfterTest {

    private static final Instant NOW = Instant.parse("2026-03-03T10:14:30Z");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "30",
                " 30 ",
                "Tue, 03 Mar 2026 10:15:00 GMT",
                "Tuesday, 03-Mar-26 10:15:00 GMT",
                "Tue Mar  3 10:15:00 2026"
            })
    void readsSecondsAndAllThreeDateForms(String header) {
        assertThat(RetryAfter.parse(header, NOW)).hasSeconds(30);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Mon, 02 Mar 2026 10:15:00 GMT", "Sunday, 06-Nov-94 08:49:37 GMT"})
    void aDateInThePastMeansNoWait(String header) {
        assertThat(RetryAfter.parse(header, NOW)).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "soon", "-5", "1.5", "Tue, 99 Mar 2026 10:15:00 GMT"})
    void nonsenseIsIgnored(String header) {
        assertThat(RetryAfter.parse(header, NOW)).isNull();
    }

    @Test
    void aHugeNumberIsAVeryLongWait() {
        assertThat(Nanos.of(RetryAfter.parse("9".repeat(40), NOW))).isEqualTo(Nanos.NEVER);
    }
}
