package dev.guarded.benchmarks.load;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A Markdown table that gathers a figure for each cell from each seed, and shows their median and range. */
final class Table {

    private final String title;
    private final List<Column> columns;
    private final Map<String, List<double[]>> rows = new LinkedHashMap<>();

    Table(String title, Column... columns) {
        this.title = title;
        this.columns = List.of(columns);
    }

    /** Adds one seed's figures, one for each column. */
    void add(String row, double... figures) {
        rows.computeIfAbsent(row, unused -> new ArrayList<>()).add(figures);
    }

    String markdown() {
        List<String> lines = new ArrayList<>(List.of(title, ""));
        lines.add(columns.stream().map(Column::title).collect(Collectors.joining(" | ", "| | ", " |")));
        lines.add("|---".repeat(columns.size() + 1) + "|");
        rows.forEach((row, seeds) -> lines.add(IntStream.range(0, columns.size())
                .mapToObj(column -> columns.get(column)
                        .cell()
                        .apply(seeds.stream()
                                .map(figures -> figures[column])
                                .filter(figure -> !figure.isNaN())
                                .sorted()
                                .toList()))
                .collect(Collectors.joining(" | ", "| " + row + " | ", " |"))));
        return String.join("\n", lines);
    }

    /** A heading, and how the sorted figures of a cell are written. */
    record Column(String title, Function<List<Double>, String> cell) {

        /** The format is that of one figure. An infinite one is a recovery that the trial did not see. */
        static Column of(String title, String format) {
            return new Column(title, sorted -> sorted.isEmpty() ? "" : spread(format, sorted));
        }

        /** Counts the seeds whose figure is above zero. */
        static Column counting(String title) {
            return new Column(
                    title,
                    sorted -> sorted.isEmpty()
                            ? ""
                            : sorted.stream().filter(figure -> figure > 0).count() + " of " + sorted.size());
        }

        private static String spread(String format, List<Double> sorted) {
            int size = sorted.size();
            String median = written(format, (sorted.get((size - 1) / 2) + sorted.get(size / 2)) / 2);
            String lowest = written(format, sorted.get(0));
            String highest = written(format, sorted.get(size - 1));
            return lowest.equals(highest) ? median : median + " (" + lowest + " to " + highest + ")";
        }

        private static String written(String format, double figure) {
            return Double.isInfinite(figure) ? "not seen" : String.format(Locale.ROOT, format, figure);
        }
    }
}
