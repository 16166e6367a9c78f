package dev.guarded.benchmarks.calls;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/** Runs each case's contenders next to each other, so that a drift in the machine's speed affects them alike. */
final class Rounds {

    private Rounds() {}

    /** Returns each case's costs, round by round. The order rotates, so that no contender is always first. */
    static Map<Case, List<Map<Contender, Cost>>> run(
            List<Case> cases, int rounds, BiFunction<Case, Contender, Optional<Cost>> fork) {
        Map<Case, List<Map<Contender, Cost>>> results = new EnumMap<>(Case.class);
        for (int round = 0; round < rounds; round++) {
            for (Case row : cases) {
                if (round > 0 && row.isReference()) {
                    continue;
                }
                List<Contender> order = new ArrayList<>(row.contenders());
                Collections.rotate(order, -round);
                Map<Contender, Cost> costs = new EnumMap<>(Contender.class);
                order.forEach(contender -> fork.apply(row, contender).ifPresent(cost -> costs.put(contender, cost)));
                results.computeIfAbsent(row, first -> new ArrayList<>()).add(costs);
            }
        }
        return results;
    }
}
