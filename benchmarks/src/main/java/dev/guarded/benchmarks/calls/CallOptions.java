package dev.guarded.benchmarks.calls;

import dev.guarded.benchmarks.Options;
import java.util.List;
import org.springframework.boot.ApplicationArguments;

/** What the command line asks of the benchmark of calls. */
record CallOptions(List<Case> cases, int rounds, List<String> profilers) {

    static CallOptions parse(ApplicationArguments arguments, int defaultRounds) {
        Options options = new Options(arguments);
        return new CallOptions(
                options.choice("cases", Case::withId, List.of(Case.values())),
                options.count("rounds", defaultRounds),
                options.values("profiler"));
    }
}
