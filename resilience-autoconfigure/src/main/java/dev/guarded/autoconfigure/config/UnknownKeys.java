package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.diagnostics.ConfigurationProblem;
import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import dev.guarded.autoconfigure.diagnostics.Spelling;
import dev.guarded.core.policy.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.springframework.util.StringUtils;

/** Says what a key that is not declared was probably meant to be. */
public final class UnknownKeys {

    private UnknownKeys() {}

    /** Returns a guard's setting with a key in any spelling, or throws with the nearest. */
    public static Setting<?> requireGuardKey(String key) {
        Setting<?> setting = Keys.GUARD.find(key);
        if (setting == null) {
            String typed = StringUtils.truncate(key, 200);
            String hint = Spelling.suggest(typed, namesOf(Keys.GUARD));
            throw new InvalidConfigurationException(
                    Formats.quoted(key), "A guard has no such key.", "Give a key below the guard's name." + hint);
        }
        return setting;
    }

    /** Explains a property whose parts from an index on are none of the keys. An empty block is no mistake. */
    static Optional<ConfigurationProblem> explain(RawProperty property, int from, Keys<?> keys) {
        String prefix = String.join(".", property.parts().subList(0, from)) + ".";
        Optional<Keys.Group> block = blockAt(property.keyFrom(from), keys);
        if (block.isEmpty()) {
            return Optional.of(new ConfigurationProblem(
                    property.subject(),
                    "There is no such key.",
                    "Correct or remove it." + suggestion(property, from, keys, prefix)));
        }
        String fix = "Set a key below it, such as " + prefix
                + block.get().settings().get(0).key() + ".";
        return property.text().isEmpty()
                ? Optional.empty()
                : Optional.of(new ConfigurationProblem(
                        property.subject(), "This is a block of keys, and takes no value of its own.", fix));
    }

    private static String suggestion(RawProperty property, int from, Keys<?> keys, String prefix) {
        List<String> parts = property.parts();
        List<String> candidates = new ArrayList<>(namesOf(keys));
        if (from == 1) {
            String guard = parts.size() > 2 ? parts.get(2) : "";
            for (String scope : List.of("defaults.", "guards." + guard + ".", "guards." + parts.get(1) + ".")) {
                namesOf(Keys.GUARD).forEach(key -> candidates.add(scope + key));
            }
        }
        boolean dotted = from == 3
                && Keys.GUARD.find(property.keyFrom(4)) != null
                && blockAt(parts.get(3), keys).isEmpty();
        String nearest = Spelling.nearest(property.keyFrom(from), candidates).orElseThrow();
        return " Did you mean '" + prefix + nearest + "'?"
                + (dotted ? " If the guard's name has a dot, write it with a dash here." : "");
    }

    private static Optional<Keys.Group> blockAt(String key, Keys<?> keys) {
        return keys.groups().stream()
                .filter(group -> Names.uniform(group.key()).equals(Names.uniform(key)))
                .findFirst();
    }

    private static List<String> namesOf(Keys<?> keys) {
        return keys.all().stream().map(Setting::key).toList();
    }
}
