package dev.guarded.core.scope;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.core.classify.HttpReply;
import dev.guarded.core.time.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which HTTP requests of an attempt may have changed something. A status of 0 stands for no reply. */
class WritesTest {

    private final Scope outermost = scopeIn(null);
    private final Scope outer = scopeIn(outermost);
    private final Scope inner = scopeIn(outer);

    @ParameterizedTest
    @CsvSource({
        "GET,200,false,false",
        "POST,200,true,true",
        "PUT,503,true,true",
        "POST,408,true,true",
        "POST,429,false,false",
        "POST,0,false,true"
    })
    void aRequestCountsUnlessItWasRefusedOrIsTheLastAndHasNoReply(
            String method, int status, boolean asLast, boolean asEarlier) {
        Exchange exchange = new Exchange(method, status);
        inner.note(exchange);
        inner.note(exchange);
        assertThat(inner.hasWritten()).isEqualTo(asLast);

        inner.note(new Exchange("GET", 404));

        assertThat(inner.hasWritten()).isEqualTo(asEarlier);
        assertThat(inner.lastReply().status()).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource({"POST,0,true", "POST,200,true", "POST,401,false", "GET,200,false"})
    void everyScopeFurtherOutLearnsOfItWhenTheScopeCloses(String method, int status, boolean written) {
        inner.note(new Exchange(method, status));

        inner.close();

        assertThat(outer.hasWritten()).isEqualTo(written);
        assertThat(outermost.hasWritten()).isEqualTo(written);
    }

    @Test
    void soItDoesOfAnEarlierOne() {
        inner.note(new Exchange("POST", 200));
        inner.note(new Exchange("GET", 200));

        inner.passOnWrites();

        assertThat(outer.hasWritten()).isTrue();
    }

    private static Scope scopeIn(Scope parent) {
        return new Scope(parent, AttemptOrigin.ofFirstAttempts("test"), null, 0, Nanos.NEVER);
    }

    private record Exchange(String method, int status) implements HttpExchange {

        @Override
        public HttpReply reply() {
            return status == 0 ? null : new HttpReply(status, HttpReply.Headers.NONE);
        }
    }
}
