package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.util.ClassUtils;

/**
 * A property in the released build's IDE metadata.
 *
 * @param builtIn its default, or an empty text
 */
record Property(String name, String type, String builtIn) {

    private static final String DEFAULTS = "guarded.defaults.";

    /** Returns the keys below {@code guarded.defaults}, without that prefix. */
    static List<Property> ofAGuard() throws IOException {
        List<Property> keys = released().stream()
                .filter(property -> property.name.startsWith(DEFAULTS))
                .map(key -> new Property(key.name.substring(DEFAULTS.length()), key.type, key.builtIn))
                .toList();
        assertThat(keys).as("The released keys of a guard").isNotEmpty();
        return keys;
    }

    /** Returns the properties that belong to no guard. */
    static List<Property> global() throws IOException {
        List<Property> global = released().stream()
                .filter(property -> !property.name.matches("guarded\\.(defaults|guards)(\\..*)?"))
                .toList();
        assertThat(global).as("The released global properties").isNotEmpty();
        return global;
    }

    /** Returns the values of an enum, and nothing for another type. */
    List<String> choices() {
        Object[] constants = type.contains("<")
                ? null
                : ClassUtils.resolveClassName(type, null).getEnumConstants();
        return constants == null
                ? List.of()
                : Arrays.stream(constants)
                        .map(constant -> constant.toString().toLowerCase(Locale.ROOT))
                        .toList();
    }

    /** Returns what a text means, so that {@code 1m} equals {@code 60s}. */
    Object meaningOf(String text) {
        if (text.isEmpty()) {
            return text;
        }
        return switch (type) {
            case "java.time.Duration" -> DurationStyle.detectAndParse(text);
            case "java.lang.Integer", "java.lang.Double" -> Double.valueOf(text);
            default -> text;
        };
    }

    private static List<Property> released() throws IOException {
        List<Property> all = new ArrayList<>();
        for (File file : Build.RELEASED.jars()) {
            try (ZipFile jar = new ZipFile(file)) {
                ZipEntry metadata = jar.getEntry("META-INF/spring-configuration-metadata.json");
                if (metadata != null) {
                    for (JsonNode entry : new ObjectMapper()
                            .readTree(jar.getInputStream(metadata))
                            .path("properties")) {
                        all.add(new Property(
                                entry.path("name").asText(),
                                entry.path("type").asText(),
                                entry.path("defaultValue").asText()));
                    }
                }
            }
        }
        return all;
    }
}
