package dev.guarded.benchmarks.load;

import java.util.Formatter;
import java.util.List;
import java.util.Locale;

/** Draws the share of calls that succeed in each second, one strip for each way of calling. */
final class Chart {

    private static final int LEFT = 215;
    private static final int TOP = 64;
    private static final int WIDTH = 540;
    private static final int STRIP = 34;
    private static final int GAP = 14;

    private Chart() {}

    static String of(List<Trial> trials, int stallFrom, int stallUntil) {
        int seconds = trials.get(0).successBySecond().size();
        double step = (double) WIDTH / seconds;
        int bottom = TOP + trials.size() * (STRIP + GAP);
        StringBuilder svg = new StringBuilder();
        add(
                svg,
                "<svg xmlns='http://www.w3.org/2000/svg' width='780' height='%d' font-family='sans-serif' font-size='13' fill='#1b2130'>",
                bottom + 28);
        add(svg, "<rect width='100%%' height='100%%' rx='8' fill='#fff'/>");
        add(
                svg,
                "<text x='16' y='26' font-weight='bold'>Share of calls that succeed, each second, when a backend at 90%% of its capacity stalls</text>");
        add(
                svg,
                "<rect x='%.1f' y='%d' width='%.1f' height='%d' fill='#fbe3e3'/>",
                LEFT + stallFrom * step,
                TOP - 24,
                (stallUntil - stallFrom) * step,
                bottom - TOP + 18);
        add(
                svg,
                "<text x='%.1f' y='%d' text-anchor='middle' fill='#b92525'>stall</text>",
                LEFT + (stallFrom + stallUntil) * step / 2,
                TOP - 8);
        for (int row = 0; row < trials.size(); row++) {
            Trial trial = trials.get(row);
            int base = TOP + row * (STRIP + GAP) + STRIP;
            add(
                    svg,
                    "<text x='16' y='%d'>%s</text><path d='M%d %dh%d' stroke='#98a1b2'/>",
                    base - 12,
                    trial.protection().title,
                    LEFT,
                    base,
                    WIDTH);
            List<Double> shares = trial.successBySecond();
            for (int second = 0; second < shares.size(); second++) {
                double height = STRIP * shares.get(second);
                if (height > 0) {
                    add(
                            svg,
                            "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='#2e9668'/>",
                            LEFT + second * step,
                            base - height,
                            step - 2,
                            height);
                }
            }
        }
        for (int second = 0; second <= seconds; second += 5) {
            add(
                    svg,
                    "<text x='%.1f' y='%d' text-anchor='middle' fill='#596275'>%d s</text>",
                    LEFT + second * step,
                    bottom + 12,
                    second);
        }
        return svg.append("</svg>\n").toString();
    }

    private static void add(StringBuilder svg, String template, Object... values) {
        new Formatter(svg, Locale.ROOT).format(template, values);
        svg.append('\n');
    }
}
