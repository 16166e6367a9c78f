package dev.guarded.core.time;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.core.fixture.VirtualTime;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class TickerTest {

    private final VirtualTime time = new VirtualTime();
    private final List<Long> seconds = new CopyOnWriteArrayList<>();
    private final Ticker ticker = new Ticker(
            time,
            Duration.ofSeconds(10)::toNanos,
            () -> seconds.add(time.elapsed().toSeconds()));

    @Test
    void itTicksOnlyBetweenAStartAndAStop() {
        ticker.start();
        time.advance(Duration.ofSeconds(25));
        ticker.stop();
        time.advance(Duration.ofSeconds(20));
        assertThat(ticker.isRunning()).isFalse();
        ticker.start();
        time.advance(Duration.ofSeconds(15));

        assertThat(ticker.isRunning()).isTrue();
        assertThat(seconds).containsExactly(10L, 20L, 55L);
    }

    @Test
    void aSecondStartAddsNoTicks() {
        ticker.start();
        ticker.start();
        time.advance(Duration.ofSeconds(15));

        assertThat(seconds).containsExactly(10L);
    }
}
