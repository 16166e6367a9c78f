package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** One of the two builds that are compared, known by the class path that the script wrote for it. */
enum Build {
    RELEASED,
    CURRENT;

    List<String> classpath() {
        String file = System.getProperty(name().toLowerCase(Locale.ROOT) + ".classpath");
        assertThat(file).as("The class path that .ci/check-releases passes").isNotNull();
        try {
            return List.of(Files.readString(Path.of(file)).strip().split(File.pathSeparator));
        } catch (IOException unreadable) {
            throw new UncheckedIOException(unreadable);
        }
    }

    /** Returns Guarded's own jars, without their dependencies. */
    List<File> jars() {
        List<File> jars = classpath().stream()
                .filter(jar -> jar.contains("/dev/guarded/"))
                .map(File::new)
                .toList();
        assertThat(jars).as("Guarded's jars in the %s build", this).isNotEmpty();
        return jars;
    }
}
