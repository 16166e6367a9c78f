package com.example.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.kafka.config.KafkaListenerEndpointRegistry;
import org.springframework.kafka.listener.AbstractMessageListenerContainer;

@ExtendWith(OutputCaptureExtension.class)
class ListenersTest {

    private static final Broker BROKER = new Broker();
    private static final Duration PATIENCE = Duration.ofSeconds(40);
    private static final String OPEN_FOR = "guarded.defaults.circuit-breaker.open-for=";
    private static final String TRANSACTIONS = "spring.kafka.producer.transaction-id-prefix=${topic}-";

    private ConfigurableApplicationContext application;
    private Backend backend;
    private String topic;
    private int records;

    @AfterEach
    void closeApplication() {
        if (application != null) {
            application.close();
        }
    }

    @AfterAll
    static void closeBroker() {
        BROKER.close();
    }

    @Test
    void anOutageLosesNoRecordToRejections() {
        given(1, 300, Backend.downFrom(100, Duration.ofSeconds(4)));
        start(List.of(Listeners.GuardedItself.class), OPEN_FOR + "1s");

        awaitAllCommitted();

        assertThat(backend.failed).isNotEmpty();
        assertThat(backend.missingOf(records)).isEmpty();
    }

    @Test
    void springAloneSkipsRecordsThatNeverReachedTheBackend() {
        given(1, 5, Backend.failingFirst(2));
        start(
                List.of(Listeners.GuardedItself.class),
                OPEN_FOR + "1m",
                "spring.autoconfigure.exclude=dev.guarded.autoconfigure.kafka.KafkaRejectionsAutoConfiguration");

        awaitAllCommitted();

        assertThat(backend.stored).isEmpty();
        assertThat(backend.failed).containsOnly(0);
    }

    @ParameterizedTest
    @ValueSource(classes = {Listeners.Single.class, Listeners.Batch.class})
    void aConsumerWaitsQuietlyInItsGroupBeyondThePollInterval(Class<?> listener, CapturedOutput log) {
        given(1, 5, Backend.failingFirst(2));
        int before = log.length();
        start(List.of(listener), OPEN_FOR + "8500ms", "spring.kafka.consumer.properties.max.poll.interval.ms=6000");

        awaitAllCommitted();

        assertThat(backend.stored).containsExactly(0, 1, 2, 3, 4);
        assertThat(rejections()).isBetween(2, 21);
        assertThat(application.getBean(Shop.Assignments.class).count).hasValue(1);
        assertThat(log.toString().substring(before)).doesNotContain("Error handler threw", "was not placed");
    }

    @ParameterizedTest
    @ValueSource(
            classes = {
                Listeners.Single.class,
                Listeners.IndexedBatch.class,
                Listeners.OwnFactory.class,
                Listeners.OwnContainer.class
            })
    void aPoisonRecordIsSkippedAfterTenRealFailures(Class<?> listener) {
        given(1, 4, Backend.poisonedBy(1));
        start(List.of(listener));

        awaitAllCommitted();

        assertOnlyThePoisonWasSkipped(10);
    }

    @ParameterizedTest
    @ValueSource(strings = {"manual", "manual_immediate"})
    void manualAcknowledgmentsChangeNothing(String mode) {
        given(1, 4, Backend.poisonedBy(1));
        start(List.of(Listeners.Manual.class), "spring.kafka.listener.ack-mode=" + mode);

        awaitAllCommitted();

        assertOnlyThePoisonWasSkipped(10);
    }

    @Test
    void aRollbackForARejectionIsNoDelivery() {
        given(1, 4, Backend.poisonedBy(1));
        start(List.of(Listeners.Single.class), TRANSACTIONS, OPEN_FOR + "400ms");

        awaitAllCommitted();

        assertOnlyThePoisonWasSkipped(10);
    }

    @Test
    void aTransactionalBatchWaits() {
        given(1, 4, Backend.failingFirst(2));
        start(List.of(Listeners.Batch.class), TRANSACTIONS, OPEN_FOR + "4s");

        awaitAllCommitted();

        assertThat(backend.stored).containsExactly(0, 1, 2, 3);
        assertThat(rejections()).isBetween(1, 10);
    }

    @Test
    void aPoisonBatchIsSkippedAfterTenRealFailures() {
        given(1, 3, Backend.poisonedBy(0));
        start(List.of(Listeners.Batch.class));

        awaitAllCommitted();

        assertThat(backend.failuresOf(0)).isEqualTo(10);
        assertThat(rejections()).isPositive();
    }

    @ParameterizedTest
    @ValueSource(classes = {Listeners.Single.class, Listeners.IndexedBatch.class})
    void concurrentConsumersShareARateLimit(Class<?> listener) {
        given(3, 60, Backend.healthy());
        start(
                List.of(listener),
                "spring.kafka.listener.concurrency=3",
                "guarded.defaults.rate-limit.limit=5",
                "guarded.defaults.rate-limit.period=100ms");

        awaitAllCommitted();

        assertThat(backend.missingOf(records)).isEmpty();
        assertThat(rejections()).isPositive();
    }

    @ParameterizedTest
    @ValueSource(classes = {Listeners.Single.class, Listeners.Batch.class})
    void closingDuringTheWaitIsPromptAndCommitsNothing(Class<?> listener)
            throws InterruptedException, ExecutionException {
        given(1, 5, Backend.failingFirst(2));
        start(List.of(listener), OPEN_FOR + "1m");
        await().atMost(PATIENCE).until(() -> rejections() > 1);

        long began = System.nanoTime();
        application.close();

        assertThat(Duration.ofNanos(System.nanoTime() - began)).isLessThan(Duration.ofSeconds(5));
        assertThat(BROKER.committed(topic)).isZero();
    }

    @Test
    @EnabledIfSystemProperty(named = "expected.boot", matches = "3\\..*")
    void springKafka3AcknowledgesAFutureThatWasRejected() {
        given(1, 5, Backend.healthy());
        start(
                List.of(Listeners.Async.class),
                "guarded.defaults.rate-limit.limit=1",
                "guarded.defaults.rate-limit.period=1h");

        awaitAllCommitted();

        assertThat(backend.stored).containsExactly(0);
    }

    @ParameterizedTest
    @ValueSource(classes = {Listeners.Async.class, Listeners.AsyncAfterCall.class})
    @EnabledIfSystemProperty(named = "expected.boot", matches = "4\\.2\\..*")
    void anAsynchronousListenerGetsRejectedRecordsAgain(Class<?> listener) {
        given(1, 20, Backend.healthy());
        start(List.of(listener), "guarded.defaults.rate-limit.limit=5", "guarded.defaults.rate-limit.period=200ms");

        await().atMost(Duration.ofSeconds(15))
                .untilAsserted(() -> assertThat(backend.missingOf(records)).isEmpty());
    }

    @Test
    void aSilentListenerAcknowledgesWhatItDidNotProcess() {
        given(1, 5, Backend.failingFirst(2));
        start(List.of(Listeners.Silent.class), OPEN_FOR + "1m");

        awaitAllCommitted();

        assertThat(backend.stored).isEmpty();
    }

    @Test
    void retryTopicsTreatARejectionAsAnAttempt(CapturedOutput log) {
        given(1, 3, Backend.failingFirst(2));
        start(List.of(Listeners.RetryTopics.class), OPEN_FOR + "1m");

        await().atMost(PATIENCE).until(() -> log.toString().contains(topic + "-dlt-0@2"));

        assertThat(backend.failuresOf(2)).isZero();
    }

    @Test
    void anApplicationsHandlerStaysInCharge() {
        given(1, 3, Backend.failingFirst(2));
        start(List.of(Listeners.Single.class, OwnHandlers.Unchanged.class), OPEN_FOR + "1m");

        awaitAllCommitted();

        assertThat(deadLetters()).containsExactly("0", "1", "2");
    }

    @Test
    void anApplicationsRollbackProcessorStaysInCharge() {
        given(1, 2, Backend.failingFirst(2));
        start(List.of(Listeners.Single.class, OwnHandlers.UnchangedRollback.class), TRANSACTIONS, OPEN_FOR + "1m");

        await().atMost(PATIENCE).untilAsserted(() -> assertThat(deadLetters()).containsExactly("0", "1"));
    }

    @ParameterizedTest
    @ValueSource(classes = {Listeners.Single.class, Listeners.IndexedBatch.class})
    void theManualsHandlerRecoversOnlyRealFailures(Class<?> listener) {
        given(1, 4, Backend.poisonedBy(1));
        start(List.of(listener, OwnHandlers.ForRecords.class), OPEN_FOR + "700ms");

        awaitAllCommitted();

        assertOnlyThePoisonWasSkipped(3);
        assertThat(deadLetters()).containsExactly("1");
    }

    @Test
    void theManualsBatchHandlerRecoversNoRejection() {
        given(1, 3, Backend.failingFirst(2));
        start(List.of(Listeners.Batch.class, OwnHandlers.ForBatches.class), OPEN_FOR + "2s");

        awaitAllCommitted();

        assertThat(backend.stored).containsExactly(0, 1, 2);
        assertThat(deadLetters()).isEmpty();
    }

    @Test
    void theManualShowsTheHandlersThatRunHere() throws IOException {
        String tested = Files.readString(Path.of("src/test/java/com/example/kafka/OwnHandlers.java"));
        String page = Files.readString(Path.of("../../docs/listeners.md"));

        assertThat(Pattern.compile("(?s)```java\n(.*?)```").matcher(page).results())
                .hasSize(2)
                .allSatisfy(block -> assertThat(tested).containsIgnoringWhitespaces(block.group(1)));
    }

    @Test
    void aTimedListenerCanNackInInterruptMode(CapturedOutput log) {
        given(1, 2, Backend.healthy());
        start(
                List.of(Listeners.Nacking.class),
                "spring.kafka.listener.ack-mode=manual",
                "guarded.guards.warehouse.timeout=5s",
                "guarded.guards.warehouse.timeout-mode=interrupt");

        awaitAllCommitted();

        assertThat(backend.stored).containsExactly(0, 1);
        assertThat(log).doesNotContain("consumer thread", "timeout-mode=interrupt");
    }

    @Test
    void aTimedListenerOnAWorkerIsWarnedOf(CapturedOutput log) {
        given(1, 2, Backend.healthy());
        start(
                List.of(Listeners.Nacking.class),
                "spring.kafka.listener.ack-mode=manual",
                "guarded.guards.warehouse.timeout=5s");

        awaitAllCommitted();

        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(log)
                        .contains(
                                "guarded.guards.warehouse.timeout-mode=interrupt",
                                "can only be called on the consumer thread"));
    }

    @Test
    void switchedOffItLeavesContainersAlone() {
        given(1, 1, Backend.healthy());
        start(List.of(Listeners.Single.class), "guarded.enabled=false");

        assertThat(application.getBean(KafkaListenerEndpointRegistry.class).getListenerContainers())
                .singleElement()
                .isInstanceOfSatisfying(
                        AbstractMessageListenerContainer.class,
                        container ->
                                assertThat(container.getCommonErrorHandler()).isNull());
    }

    private void given(int partitions, int records, Backend backend) {
        this.topic = BROKER.topic(partitions, records);
        this.records = records;
        this.backend = backend;
    }

    private void start(List<Class<?>> parts, String... properties) {
        application = new SpringApplicationBuilder(Shop.class, OwnHandlers.DeadLetters.class)
                .sources(parts.toArray(Class<?>[]::new))
                .initializers(context -> {
                    context.getBeanFactory().registerSingleton("backend", backend);
                    TestPropertyValues.of(properties)
                            .and("topic=" + topic, "spring.kafka.consumer.group-id=" + topic)
                            .and("spring.kafka.bootstrap-servers=" + BROKER.address())
                            .applyTo(context);
                })
                .run();
    }

    private void awaitAllCommitted() {
        await().atMost(PATIENCE)
                .untilAsserted(() -> assertThat(BROKER.committed(topic)).isEqualTo(records));
    }

    private void assertOnlyThePoisonWasSkipped(int failures) {
        assertThat(backend.stored).containsExactly(0, 2, 3);
        assertThat(backend.failuresOf(1)).isEqualTo(failures);
        assertThat(rejections()).isPositive();
    }

    private int rejections() {
        return application.getBean(Shop.Orders.class).rejections.get();
    }

    private List<Object> deadLetters() {
        return application.getBean(OwnHandlers.DeadLetters.class).orders;
    }
}
