package dev.guarded.test;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.ConnectException;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.WebMvcTest;
import org.springframework.test.web.servlet.assertj.MockMvcTester;

@WebMvcTest
@AutoConfigureGuards
class SliceTest {

    @Test
    void guardsAndProblemDetailsWorkInAWebSlice(@Autowired MockMvcTester mvc, @Autowired GuardsTester guards) {
        guards.guard("inventory").failNext(3, new ConnectException());

        assertThat(mvc.get().uri("/stock"))
                .hasStatus(503)
                .bodyJson()
                .extractingPath("errorId")
                .isEqualTo(guards.reports().get(0).id());
    }
}
