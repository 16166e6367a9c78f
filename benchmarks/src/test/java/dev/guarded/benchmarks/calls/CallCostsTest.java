package dev.guarded.benchmarks.calls;

import static dev.guarded.benchmarks.calls.Contender.GUARDED;
import static dev.guarded.benchmarks.calls.Contender.PEER;
import static dev.guarded.benchmarks.calls.Contender.RELEASED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.DefaultApplicationArguments;

class CallCostsTest {

    @Test
    void contendersRunNextToEachOtherInARotatingOrderAndAReferenceRunsOnce() {
        StringJoiner forks = new StringJoiner(" ");

        Rounds.run(List.of(Case.MONO, Case.FLOOR), 3, (row, contender) -> {
            forks.add(row == Case.FLOOR ? "floor" : contender.name());
            return Optional.empty();
        });

        assertThat(forks).hasToString("GUARDED PEER RELEASED floor PEER RELEASED GUARDED RELEASED GUARDED PEER");
    }

    @Test
    void ratiosAreTakenWithinARound() {
        String table = CallCosts.table(
                Map.of(Case.MONO, List.of(round(100, 900, 150), round(400, 800, 400), round(200, 1000, 180))));

        assertThat(table)
                .endsWith("| `Mono` | 200 ns, 8 B | Resilience4j: 900 ns, 16 B | 5.00x (2.00 to 9.00)"
                        + " | 180 ns, 24 B | 1.00x (0.90 to 1.50) |");
    }

    @Test
    void theCommandLineChoosesCasesRoundsAndProfilers() {
        assertThat(parse("--cases=plain,mono", "--rounds=2", "--profiler=stack:lines=5"))
                .isEqualTo(new CallOptions(List.of(Case.PLAIN, Case.MONO), 2, List.of("stack:lines=5")));
    }

    @ParameterizedTest
    @CsvSource({"--cases=plan, no case 'plan'", "--rounds=0, from 1", "--rounds, =<value>", "--round=2, no option"})
    void aBadOptionIsRefused(String option, String message) {
        assertThatIllegalArgumentException().isThrownBy(() -> parse(option)).withMessageContaining(message);
    }

    private static CallOptions parse(String... arguments) {
        return CallOptions.parse(new DefaultApplicationArguments(arguments), 5);
    }

    private static Map<Contender, Cost> round(double guarded, double peer, double released) {
        return Map.of(GUARDED, new Cost(guarded, 8), PEER, new Cost(peer, 16), RELEASED, new Cost(released, 24));
    }
}
