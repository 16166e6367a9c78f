package dev.guarded.benchmarks.calls;

import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.stream.Stream;
import org.springframework.boot.ApplicationArguments;
import org.springframework.util.Assert;

/** What the command line asks of the benchmark of calls. */
record CallOptions(List<Case> cases, int rounds, List<String> profilers) {

    private static final List<String> NAMES = List.of("cases", "rounds", "profiler");

    static CallOptions parse(ApplicationArguments arguments, int defaultRounds) {
        for (String name : arguments.getOptionNames()) {
            Assert.isTrue(NAMES.contains(name), "There is no option --" + name + ". Choose from " + NAMES + ".");
            Assert.notEmpty(valuesOf(name, arguments), "Write the option as --" + name + "=<value>.");
        }
        List<Case> cases = valuesOf("cases", arguments).stream()
                .flatMap(ids -> Stream.of(ids.split(",", -1)))
                .map(Case::withId)
                .distinct()
                .toList();
        String rounds = String.join(",", valuesOf("rounds", arguments));
        Assert.isTrue(rounds.matches("([1-9][0-9]{0,3})?"), "--rounds takes one number from 1 to 9999.");
        return new CallOptions(
                cases.isEmpty() ? List.of(Case.values()) : cases,
                rounds.isEmpty() ? defaultRounds : Integer.parseInt(rounds),
                valuesOf("profiler", arguments));
    }

    private static List<String> valuesOf(String name, ApplicationArguments arguments) {
        return requireNonNullElse(arguments.getOptionValues(name), List.of());
    }
}
