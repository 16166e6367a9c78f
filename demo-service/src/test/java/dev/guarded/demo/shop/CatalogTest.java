package dev.guarded.demo.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.put;

import dev.guarded.CallRejectedException;
import dev.guarded.ErrorReport;
import dev.guarded.Outcome;
import dev.guarded.test.AutoConfigureGuards;
import dev.guarded.test.GuardTester;
import dev.guarded.test.GuardsTester;
import java.net.ConnectException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.web.servlet.AutoConfigureMockMvc;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.web.servlet.MockMvc;

@SpringBootTest(properties = {"guarded.defaults.timeout=1m", "guarded.guards.payments.timeout=1m"})
@AutoConfigureMockMvc
@AutoConfigureGuards
class CatalogTest {

    @Autowired
    private Catalog catalog;

    @Autowired
    private Payments payments;

    @Autowired
    private GuardsTester guards;

    @Test
    void aRetrySavesTheCall() {
        GuardTester inventory = guards.guard("inventory").failNext(1, new ConnectException());

        assertThat(catalog.stock("kettle").available()).isEqualTo(12);
        assertThat(inventory).hasOutcomes(Outcome.SUCCESS).reports().isEmpty();
    }

    @Test
    void eachCallFailsInItsOwnWay() {
        Catalog.Price known = catalog.price("kettle");
        Stream.of("prices", "inventory", "reviews", "recommendations")
                .map(guards::guard)
                .forEach(GuardTester::forceOpen);

        assertThat(catalog.price("kettle")).isEqualTo(known);
        assertThat(catalog.stock("kettle").available()).isNull();
        assertThat(catalog.recommendations("kettle")).isEmpty();
        assertThatThrownBy(() -> catalog.rating("kettle")).isInstanceOf(CallRejectedException.class);
        assertThat(guards.reports())
                .extracting(ErrorReport::outcome)
                .containsExactly(Outcome.STALE, Outcome.FALLBACK, Outcome.SILENCED, Outcome.FAILED);
    }

    @Test
    void aPaymentWhoseRepliesAreLostIsRetriedAndChargedOnce(@Autowired MockMvc shop) throws Exception {
        long before = payments.charge("kettle").charge();
        shop.perform(put("/api/backends/payments/flaky"));
        try {
            assertThat(payments.charge("kettle").charge()).isEqualTo(before + 1);
            assertThat(guards.guard("payments")).hasAttempts(1 + 3);
        } finally {
            shop.perform(put("/api/backends/payments/healthy"));
        }
    }
}
