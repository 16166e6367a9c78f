package dev.guarded.core.adaptive;

import static dev.guarded.core.adaptive.Simulation.ROOM_FOR_ALL;
import static dev.guarded.core.adaptive.Simulation.Spread.CONSTANT;
import static dev.guarded.core.adaptive.Simulation.Spread.EXPONENTIAL;
import static dev.guarded.core.adaptive.Simulation.Spread.UNIFORM;
import static dev.guarded.core.fixture.Policies.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.guarded.core.adaptive.Simulation.Phase;
import dev.guarded.core.adaptive.Simulation.Spread;
import dev.guarded.core.engine.GuardRuntime;
import dev.guarded.core.event.GuardEvent;
import dev.guarded.core.policy.Policy;
import dev.guarded.core.time.Nanos;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The backend starts with 12 workers and 30 ms a request, which is a capacity of 400 a second. */
class AdaptiveLimitTest {

    @ParameterizedTest
    @CsvSource({"1, CONSTANT", "2, CONSTANT", "3, CONSTANT", "1, UNIFORM", "2, UNIFORM", "3, UNIFORM"})
    void aBrownoutIsServedAtCapacityWithAShortQueueAndEndsAtOnce(long seed, Spread spread) {
        Simulation backend = warm(seed, spread);

        backend.serviceMillis = 100;
        Phase brownout = backend.run(300, 15);
        backend.serviceMillis = 30;
        backend.run(300, 2);

        assertThat(backend.run(300, 5).percentRefused()).isZero();
        assertThat(brownout.goodPerSecond()).isGreaterThan(0.95 * 120);
        assertThat(brownout.p99Millis()).isLessThan(420);
        assertBreakerStayedClosed(backend);
    }

    @ParameterizedTest
    @CsvSource({"50, 300, 240", "200, 300, 60", "300, 300, 40", "30, 800, 400"})
    void otherOverloadsAreServedNearCapacityToo(int serviceMillis, int perSecond, int capacity) {
        Simulation backend = warm(1, CONSTANT);

        backend.serviceMillis = serviceMillis;

        assertThat(backend.run(perSecond, 15).goodPerSecond()).isGreaterThan(0.85 * capacity);
        assertBreakerStayedClosed(backend);
    }

    @ParameterizedTest
    @CsvSource({"125, 50", "125, 300", "125, 800", "95, 50", "95, 500", "300, 50", "300, 500"})
    void aServiceThatStartsIntoAnOverloadDoesNotTakeItForUsual(int perSecond, int firstMillis) {
        Simulation backend = new Simulation(1, UNIFORM);
        backend.workers = 4;
        backend.clientTimeout = 2 * SECOND;
        backend.serviceMillis = firstMillis;
        backend.run(perSecond, 0.1);

        backend.serviceMillis = 50;
        backend.run(perSecond, 12);
        Phase later = backend.run(perSecond, 10);

        assertThat(later.goodPerSecond()).isGreaterThan(0.9 * 80);
        assertThat(later.p99Millis()).isLessThan(300);
        assertBreakerStayedClosed(backend);
    }

    @Test
    void aServiceThatStartsWithManyCallsInFlightSoonServesThemAll() {
        Simulation backend = new Simulation(1, UNIFORM);
        backend.workers = ROOM_FOR_ALL;
        backend.serviceMillis = 200;

        backend.run(1000, 2);

        assertThat(backend.run(1000, 5).percentRefused()).isZero();
    }

    @Test
    void aBrownoutThatLastsIsNeverTakenForTheNewUsual() {
        Simulation backend = warm(1, UNIFORM);
        backend.serviceMillis = 100;
        backend.run(300, 90);

        Phase later = backend.run(300, 30);

        assertThat(later.goodPerSecond()).isGreaterThan(0.95 * 120);
        assertThat(later.p99Millis()).isLessThan(420);
    }

    @Test
    void switchedOnInTheMidstOfABrownoutItFindsTheCapacity() {
        Simulation backend = new Simulation(1, CONSTANT);
        backend.configure(policy -> policy.bulkhead = null);
        backend.serviceMillis = 100;
        assertThat(backend.run(300, 10).goodPerSecond()).isLessThan(60);

        backend.configure(policy -> policy.bulkhead = new Policy.Bulkhead(Integer.MAX_VALUE, true, 0));
        backend.run(300, 10);
        Phase limited = backend.run(300, 10);

        assertThat(limited.goodPerSecond()).isGreaterThan(0.95 * 120);
        assertThat(limited.p99Millis()).isLessThan(420);
    }

    @ParameterizedTest
    @EnumSource
    void threeTimesSlowerWithRoomForAllIsNotRefused(Spread spread) {
        Simulation backend = roomy(spread);

        backend.serviceMillis *= 3;

        assertThat(backend.run(300, 10).percentRefused()).isLessThan(1);
    }

    @ParameterizedTest
    @CsvSource({
        "6, UNIFORM",
        "10, CONSTANT",
        "10, UNIFORM",
        "10, EXPONENTIAL",
        "10, LONG_TAIL",
        "30, UNIFORM",
        "50, UNIFORM",
        "100, CONSTANT"
    })
    void muchSlowerForGoodIsServedInFullWithinThirtySeconds(int times, Spread spread) {
        Simulation backend = roomy(spread);

        backend.serviceMillis *= times;
        backend.run(300, 30);

        assertThat(backend.run(300, 10).percentRefused()).isZero();
    }

    @ParameterizedTest
    @EnumSource
    void aHealthyBackendIsNotRefusedEvenAfterAQuietSpell(Spread spread) {
        Simulation backend = roomy(spread);
        backend.run(1000, 3);
        backend.serviceMillis = 60;

        Phase busy = backend.run(1500, 5);
        backend.run(1, 120);
        backend.pause(3600);

        assertThat(busy.percentRefused()).isLessThan(0.1);
        assertThat(backend.run(1500, 2).percentRefused()).isZero();
    }

    @Test
    void quickFailuresDoNotLowerTheLimit() {
        Simulation backend = warm(1, EXPONENTIAL);

        backend.failing = 0.3;

        assertThat(backend.run(300, 10).percentRefused()).isZero();
    }

    @Test
    void burstsThatTheBackendCanServeAreLearned() {
        Simulation backend = roomy(UNIFORM);
        assertThat(backend.burst(200).percentRefused()).isPositive();

        for (int i = 0; i < 4; i++) {
            backend.pause(10);
            backend.burst(200);
        }
        backend.pause(10);

        assertThat(backend.burst(200).percentRefused()).isZero();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0.5})
    void aHangHoldsFewerThanAHundredCallersHoweverLongItLasts(double lost) {
        Simulation backend = roomy(UNIFORM);

        backend.lost = lost;
        backend.run(333, 10);
        backend.run(0.2, 10_000);

        assertThat(runtimeOf(backend).running().count()).isBetween(40, 100);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.02, 0.03})
    void aBackendThatHangsOnAFewRequestsHoldsFewerThanTwoHundredCallers(double lost) {
        Simulation backend = roomy(UNIFORM);

        backend.lost = lost;
        backend.run(333, 120);

        assertThat(runtimeOf(backend).running().count()).isLessThan(200);
    }

    @Test
    void aHangHoldsFewerThanAHundredCallersMinutesAfterAPeak() {
        Simulation backend = roomy(UNIFORM);
        backend.run(1500, 10);
        backend.run(333, 180);

        backend.lost = 1;
        backend.run(333, 5);

        assertThat(runtimeOf(backend).running().count()).isLessThan(100);
    }

    @Test
    void aBackendThatIsBackIsFoundThoughItsOldRequestsHangForGood() {
        Simulation backend = roomy(EXPONENTIAL);
        backend.lost = 1;
        backend.run(300, 10);

        backend.lost = 0;
        backend.run(300, 10);

        assertThat(backend.run(300, 20).percentRefused()).isZero();
    }

    @Test
    void aResetLetsCallsThroughAfterALongHang() {
        Simulation backend = roomy(UNIFORM);
        backend.lost = 1;
        backend.run(300, 10);
        backend.run(1, 4200);

        backend.lost = 0;
        backend.guard().reset();

        assertThat(backend.run(10, 600).percentRefused()).isLessThan(5);
    }

    @Test
    void maxConcurrentIsTheCeiling() {
        Simulation backend = roomy(CONSTANT);
        backend.configure(policy -> policy.bulkhead = new Policy.Bulkhead(20, true, 0));

        backend.serviceMillis = 300;
        backend.run(300, 20);

        assertThat(backend.run(300, 10).goodPerSecond()).isBetween(55.0, 20 / 0.3 + 1);
        assertThat(runtimeOf(backend).partitions().main().limits().adaptiveLimit())
                .hasValue(20);
    }

    @Test
    void withMaxWaitABurstWaitsForItsPlaces() {
        Simulation backend = new Simulation(1, CONSTANT);
        backend.configure(policy -> policy.bulkhead = new Policy.Bulkhead(Integer.MAX_VALUE, true, 5 * SECOND));

        Phase burst = backend.burst(500);
        assertThat(backend.requests).isEqualTo(80);
        backend.pause(5);

        assertThat(burst.goodPerSecond()).isEqualTo(500);
        assertThat(runtimeOf(backend).partitions().main().limits().inUse()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void thoseWhoWaitAreServedWhenTheCeilingIsRaisedOrTheBulkheadRemoved(boolean raised) {
        Simulation backend = new Simulation(1, CONSTANT);
        backend.clientTimeout = Nanos.NEVER;
        backend.lost = 1;
        backend.configure(policy -> policy.bulkhead = new Policy.Bulkhead(2, true, 60 * SECOND));
        backend.burst(10);

        backend.configure(policy -> policy.bulkhead = raised ? new Policy.Bulkhead(20, true, 60 * SECOND) : null);
        backend.pause(1);

        assertThat(backend.requests).isEqualTo(10);
    }

    private static Simulation warm(long seed, Spread spread) {
        Simulation backend = new Simulation(seed, spread);
        backend.run(300, 5);
        return backend;
    }

    private static Simulation roomy(Spread spread) {
        Simulation backend = new Simulation(1, spread);
        backend.workers = ROOM_FOR_ALL;
        backend.clientTimeout = Nanos.NEVER;
        backend.run(300, 5);
        return backend;
    }

    private static GuardRuntime runtimeOf(Simulation backend) {
        return backend.engine.guards.runtime("backend");
    }

    private static void assertBreakerStayedClosed(Simulation backend) {
        assertThat(backend.engine.events).noneMatch(GuardEvent.BreakerChanged.class::isInstance);
    }
}
