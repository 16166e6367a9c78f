package dev.guarded.benchmarks.startup;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.springframework.util.Assert;

/** Generates beans of ten methods each, with and without the annotation, and times their applications in turn. */
public final class StartupCosts {

    private static final int METHODS_PER_BEAN = 10;

    private StartupCosts() {}

    /** Returns the table. */
    public static String measure(boolean quick, Path folder) throws IOException, InterruptedException {
        StringJoiner table = new StringJoiner("\n")
                .add(
                        "| Methods | Library off | Library on, no annotations | Added by the annotations | Share | Per method |")
                .add("|---|---|---|---|---|---|");
        for (int methods : quick ? List.of(10) : List.of(200, 1000, 2000)) {
            Path plain = generate(folder.resolve("plain-" + methods), methods, "");
            Path guarded = generate(
                    folder.resolve("guarded-" + methods), methods, "@dev.guarded.Guarded(fallback = \"recover\")");
            List<List<Long>> runs = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
            for (int round = 0; round < (quick ? 1 : methods == 200 ? 15 : 3); round++) {
                runs.get(0).add(start(plain, false));
                runs.get(1).add(start(plain, true));
                runs.get(2).add(start(guarded, true));
            }
            long without = median(runs.get(1));
            // The machine's speed drifts from round to round, so each start is set against its neighbour.
            long added = median(IntStream.range(0, runs.get(1).size())
                    .mapToObj(round -> runs.get(2).get(round) - runs.get(1).get(round))
                    .toList());
            table.add(String.format(
                    Locale.ROOT,
                    "| %,d | %,d ms | %,d ms | %,d ms | %.1f%% | %.2f ms |",
                    methods,
                    median(runs.get(0)),
                    without,
                    added,
                    100.0 * added / without,
                    (double) added / methods));
        }
        return table.toString();
    }

    private static Path generate(Path folder, int methods, String annotation) throws IOException {
        StringBuilder source = new StringBuilder("package generated;\n");
        for (int bean = 0; bean < methods / METHODS_PER_BEAN; bean++) {
            source.append("@org.springframework.stereotype.Service class Client")
                    .append(bean)
                    .append(" {\n");
            IntStream.range(0, METHODS_PER_BEAN)
                    .forEach(method -> source.append(annotation)
                            .append(" public String call")
                            .append(method)
                            .append("(String id) { return id; }\n"));
            source.append("String recover(String id) { return id; }\n}\n");
        }
        Path file = Files.writeString(Files.createDirectories(folder).resolve("Clients.java"), source);
        int status = ToolProvider.getSystemJavaCompiler()
                .run(
                        null,
                        null,
                        null,
                        "-proc:none",
                        "-parameters",
                        "-cp",
                        classPath(),
                        "-d",
                        folder.toString(),
                        file.toString());
        Assert.state(status == 0, "The generated beans did not compile");
        return folder;
    }

    private static long start(Path beans, boolean enabled) throws IOException, InterruptedException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java,
                        "-cp",
                        beans + File.pathSeparator + classPath(),
                        TimedApplication.class.getName(),
                        "--guarded.enabled=" + enabled)
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8).strip();
        Assert.state(process.waitFor() == 0, "The application did not start: " + output);
        return Long.parseLong(output.substring(output.lastIndexOf('\n') + 1));
    }

    /** The peers' aspects would slow every start, and so make the share that is measured look smaller. */
    private static String classPath() {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .filter(entry -> !entry.matches(".*(aspectj|spring-retry|reactor|failsafe).*"))
                .collect(Collectors.joining(File.pathSeparator));
    }

    private static long median(List<Long> values) {
        return values.stream().sorted().toList().get(values.size() / 2);
    }
}
