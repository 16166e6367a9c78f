package com.example.released;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class JsonTest {

    @TestFactory
    Stream<DynamicTest> eachReleasedFieldKeepsItsPlaceAndType() throws IOException {
        Tour released = Tour.of(Build.RELEASED);
        Tour current = Tour.of(Build.CURRENT);
        assertThat(released.documents()).containsKeys("webhook report", "webhook alert");

        return released.documents().keySet().stream()
                .map(source -> dynamicTest(source, () -> {
                    Set<String> fields = fieldsOf(released, source);
                    assertThat(fields).as("The released fields of %s", source).isNotEmpty();
                    fields.removeAll(fieldsOf(current, source));
                    assertThat(fields)
                            .as("Released fields that are gone from %s", source)
                            .isEmpty();
                }));
    }

    private static Set<String> fieldsOf(Tour tour, String source) {
        Set<String> fields = new TreeSet<>();
        for (JsonNode document : tour.documents().getOrDefault(source, List.of())) {
            collect(document, "", tour.self(), fields);
        }
        return fields;
    }

    /** Adds a line such as {@code .guards[].name STRING} for each value below a node. */
    private static void collect(JsonNode node, String path, String self, Set<String> fields) {
        if (!path.isEmpty()) {
            fields.add(path + " " + node.getNodeType());
        }
        if (node.isArray()) {
            node.forEach(element -> collect(element, path + "[]", self, fields));
        }
        node.properties().forEach(field -> {
            String name = field.getKey().equals(self) ? "<replica>" : field.getKey();
            collect(field.getValue(), path + "." + name, self, fields);
        });
    }
}
