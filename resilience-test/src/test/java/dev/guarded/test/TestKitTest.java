package dev.guarded.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.Alert;
import dev.guarded.Category;
import dev.guarded.ErrorReport;
import dev.guarded.ErrorReporter;
import dev.guarded.GuardState;
import dev.guarded.Outcome;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.bean.override.mockito.MockitoBean;

@AutoConfigureGuards
@SpringBootTest(
        properties = {
            "guarded.defaults.retry.initial-delay=1h",
            "guarded.defaults.retry.max-delay=1h",
            "guarded.defaults.stale.max-age=1h",
            "guarded.defaults.rate-limit.limit=30",
            "guarded.defaults.rate-limit.period=1h"
        })
class TestKitTest {

    @Autowired
    private Warehouse.Stock stock;

    @Autowired
    private GuardsTester guards;

    @MockitoBean
    private ErrorReporter pager;

    @Test
    void aGuardFailsAsOftenAsPlannedAndRetriesWithoutWaiting() {
        GuardTester inventory =
                guards.guard("inventory").failNext(1, new ConnectException()).failNext(1, new SocketTimeoutException());

        assertThat(stock.count()).isEqualTo("7");
        assertThat(inventory)
                .hasAttempts(3)
                .hasOutcomes(Outcome.SUCCESS)
                .reports()
                .isEmpty();
    }

    @Test
    void reportsAreThereAtOnceAndDoNotReachTheApplicationsReporters() {
        GuardTester inventory = guards.guard("inventory").failNext(3, new ConnectException());

        assertThatThrownBy(stock.later()::join).hasCauseInstanceOf(ConnectException.class);
        assertThat(inventory).reports().extracting(ErrorReport::category).containsExactly(Category.NETWORK);
        org.mockito.Mockito.verifyNoInteractions(pager);
    }

    @RepeatedTest(2)
    void aTestLeavesNothingBehind() {
        GuardTester inventory = guards.guard("inventory").failNext(30, new ConnectException());

        assertThat(Stream.generate(stock::count).limit(10)).as("no stale value").containsOnly("unknown");
        assertThat(inventory)
                .hasAttempts(30)
                .hasState(GuardState.OPEN)
                .reports()
                .hasSize(4);
        assertThat(guards.alerts())
                .extracting(Alert::kind)
                .containsExactly(Alert.Kind.BREAKER_OPENED, Alert.Kind.THRESHOLD_PASSED);
        inventory.failNext(5, new IllegalStateException());
    }

    @Test
    void aBreakerCanBeForcedOpen() {
        GuardTester inventory = guards.guard("inventory").forceOpen();

        assertThat(stock.count()).isEqualTo("unknown");
        assertThat(inventory).hasAttempts(0).hasState(GuardState.FORCED_OPEN);
    }

    @Test
    void assertionsAndMisspeltNamesFailWithTheGuardsName() {
        assertThatThrownBy(() -> assertThat(guards.guard("inventory")).hasAttempts(1))
                .hasMessageContaining("attempts of guard 'inventory'");
        assertThatThrownBy(() -> assertThat(guards.guard("inventory")).hasOutcomes(Outcome.FAILED))
                .hasMessageContaining("outcomes of");
        assertThatThrownBy(() -> assertThat(guards.guard("inventory")).hasState(GuardState.OPEN))
                .hasMessageContaining("state of");
        assertThatThrownBy(() -> guards.guard("inventry")).hasMessageContaining("Did you mean 'inventory'?");
    }
}
