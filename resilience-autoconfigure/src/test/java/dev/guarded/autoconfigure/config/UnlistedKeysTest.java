package dev.guarded.autoconfigure.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.guarded.Category;
import dev.guarded.autoconfigure.fixture.Rig;
import dev.guarded.core.policy.Policy;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.core.env.MutablePropertySources;
import org.springframework.core.env.PropertySource;

@ExtendWith(OutputCaptureExtension.class)
class UnlistedKeysTest {

    private static final long SECOND = 1_000_000_000;

    @RegisterExtension
    final Rig rig = new Rig();

    private final MutablePropertySources sources = rig.context.getEnvironment().getPropertySources();

    @Test
    void globalKeysDefaultsListsAndAGuardThatIsMadeLaterAreRead() {
        sources.addLast(unlisting(
                "vault",
                Map.of(
                        "guarded.reporting.burst", 7,
                        "guarded.reporting.redact.patterns[0]", "x{2,3}",
                        "guarded.defaults.timeout", "${patience:2s}",
                        "guarded.defaults.errors.business", "404, 410",
                        "guarded.guards.stock-api.retry.max-attempts", "5",
                        "guarded.guards.stock-api.errors.conflict[0]", "412",
                        "guarded.guards.stock-api.errors.conflict[1]", "423")));
        rig.start();

        GlobalSettings global = rig.bean(GuardedSettings.class).global();
        assertThat(global.reporting().burst()).isEqualTo(7);
        assertThat(global.reporting().redactor().redact("a xxx b")).doesNotContain("xxx");
        assertThat(rig.policy("other").timeout()).isEqualTo(2 * SECOND);
        assertThat(rig.policy("stockApi").retry().maxAttempts()).isEqualTo(5);
        assertThat(rig.policy("stockApi").errors().statuses())
                .isEqualTo(Map.of(
                        404,
                        Category.BUSINESS,
                        410,
                        Category.BUSINESS,
                        412,
                        Category.CONFLICT,
                        423,
                        Category.CONFLICT));
        assertThat(rig.bean(LiveSettings.class).layersOf("stockApi").valuesOf(Keys.GUARD.get("retry.max-attempts")))
                .map(Value::source)
                .containsExactly("built-in", "guarded.guards.stock-api.retry.max-attempts (vault)");
    }

    @Test
    void theStrongestSourceDecidesWhetherItListsItsKeysOrNot() {
        rig.with(".timeout=2s", ".deadline=20s", ".errors.business=404", ".stale.max-age=1m");
        sources.addFirst(unlisting(
                "above",
                Map.of(
                        "guarded.defaults.timeout",
                        "1s",
                        "guarded.defaults.errors.business[0]",
                        "410",
                        "guarded.defaults.stale.max-age",
                        "")));
        sources.addLast(unlisting("below", Map.of("guarded.defaults.deadline", "30s")));

        assertThat(rig.start().policy("a"))
                .extracting(
                        Policy::timeout,
                        Policy::deadline,
                        policy -> policy.errors().statuses(),
                        Policy::stale)
                .containsExactly(SECOND, 20 * SECOND, Map.of(410, Category.BUSINESS), null);
    }

    @Test
    void aBadValueOrAContradictionOnlyWarns(CapturedOutput log) {
        rig.with(".retry.max-attempts=4", "guarded.guards.a.deadline=2s");
        sources.addFirst(unlisting(
                "vault",
                Map.of(
                        "guarded.defaults.retry.max-attempts",
                        "many",
                        "guarded.guards.a.timeout",
                        "5s",
                        "guarded.guards.b.bulkhead.max-wait",
                        "1s")));
        rig.start().guard("b");

        assertThat(rig.policy("a").retry().maxAttempts()).isEqualTo(4);
        assertThat(log.getAll())
                .containsOnlyOnce("guarded.defaults.retry.max-attempts (vault): 'many' is not a whole number")
                .containsOnlyOnce("guarded.guards.a.timeout (vault): 5s is above deadline")
                .containsOnlyOnce("guarded.guards.b.bulkhead.max-wait (vault): It has no effect without");
    }

    @Test
    void whatOnlyWarnsDoesNotBreakCalls(CapturedOutput log) {
        sources.addFirst(unlisting(
                "vault",
                Map.of(
                        "guarded.defaults.timeout", "${guarded.defaults.timeout}",
                        "guarded.guards.a.rate-limit.limit", "10",
                        "guarded.guards.a.rate-limit.shared", "true")));
        rig.start();

        assertThat(rig.run(() -> rig.guard("a").call(() -> "ok"))).isEqualTo("ok");
        assertThat(log).contains("Circular placeholder", "only be shared through the fleet");
    }

    @Test
    void aContradictionAmongListedKeysStillStopsStartUp() {
        sources.addFirst(unlisting("vault", Map.of("guarded.defaults.retry.max-attempts", "5")));

        assertThatThrownBy(() -> rig.with(".timeout=5s", ".deadline=2s").start())
                .hasMessageContaining("5s is above deadline");
    }

    @Test
    void aListedDetailMayHaveItsFeatureThere() {
        sources.addFirst(unlisting("vault", Map.of("guarded.guards.a.bulkhead.max-concurrent", "3")));

        assertThat(rig.with("guarded.guards.a.bulkhead.max-wait=1s")
                        .start()
                        .policy("a")
                        .bulkhead())
                .isEqualTo(new Policy.Bulkhead(3, false, SECOND));
    }

    private static PropertySource<?> unlisting(String name, Map<String, Object> values) {
        return new PropertySource<>(name, new Object()) {
            @Override
            public Object getProperty(String key) {
                return values.get(key);
            }
        };
    }
}
