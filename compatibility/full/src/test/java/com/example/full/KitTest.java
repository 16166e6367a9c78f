package com.example.full;

import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.test.AutoConfigureGuards;
import dev.guarded.test.GuardTester;
import dev.guarded.test.GuardsTester;
import java.net.ConnectException;
import org.junit.jupiter.api.RepeatedTest;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest
@AutoConfigureGuards
class KitTest {

    @RepeatedTest(2)
    void theKitWorksAndResets(@Autowired Application application, @Autowired GuardsTester guards) {
        GuardTester partner = guards.guard("partner").failNext(2, new ConnectException());

        assertThat(application.partner().block()).isEqualTo("ok");
        assertThat(partner).hasAttempts(3);
    }
}
