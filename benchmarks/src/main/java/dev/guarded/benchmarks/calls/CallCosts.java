package dev.guarded.benchmarks.calls;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import org.springframework.boot.ApplicationArguments;

/** The table of the cost per call: Guarded beside its peer and its last release. */
public final class CallCosts {

    private static final int DEFAULT_ROUNDS = 5;

    private CallCosts() {}

    public static String measure(boolean quick, ApplicationArguments arguments) {
        CallOptions options = CallOptions.parse(arguments, quick ? 1 : DEFAULT_ROUNDS);
        Forks forks = new Forks(quick, options.profilers(), System.getProperty("released.classpath", ""));
        return table(Rounds.run(options.cases(), options.rounds(), forks::measure));
    }

    static String table(Map<Case, List<Map<Contender, Cost>>> results) {
        StringJoiner table = new StringJoiner("\n")
                .add("| Case | Guarded | Peer | Faster than the peer by | Released | Faster than released by |")
                .add("|---|---|---|---|---|---|");
        results.forEach((row, rounds) -> table.add(new StringJoiner(" | ", "| ", " |")
                .add(row.title)
                .add(cost(rounds, Contender.GUARDED))
                .add((row.peer.isEmpty() ? "" : row.peer + ": ") + cost(rounds, Contender.PEER))
                .add(ratio(rounds, Contender.PEER))
                .add(cost(rounds, Contender.RELEASED))
                .add(ratio(rounds, Contender.RELEASED))
                .toString()));
        return table.toString();
    }

    private static String cost(List<Map<Contender, Cost>> rounds, Contender contender) {
        List<Cost> costs = rounds.stream()
                .map(round -> round.get(contender))
                .filter(Objects::nonNull)
                .toList();
        return costs.isEmpty()
                ? ""
                : String.format(
                        Locale.ROOT,
                        "%,.0f ns, %,.0f B",
                        median(costs.stream().mapToDouble(Cost::nanos)),
                        median(costs.stream().mapToDouble(Cost::bytes)));
    }

    /** Each ratio is taken within one round. */
    private static String ratio(List<Map<Contender, Cost>> rounds, Contender other) {
        double[] ratios = rounds.stream()
                .filter(round -> round.containsKey(other) && round.containsKey(Contender.GUARDED))
                .mapToDouble(round -> requireNonNull(round.get(other)).nanos()
                        / requireNonNull(round.get(Contender.GUARDED)).nanos())
                .sorted()
                .toArray();
        return ratios.length == 0
                ? ""
                : String.format(
                        Locale.ROOT,
                        "%.2fx (%.2f to %.2f)",
                        median(DoubleStream.of(ratios)),
                        ratios[0],
                        ratios[ratios.length - 1]);
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
