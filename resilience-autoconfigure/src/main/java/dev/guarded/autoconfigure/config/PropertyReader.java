package dev.guarded.autoconfigure.config;

import dev.guarded.autoconfigure.diagnostics.ConfigurationProblem;
import dev.guarded.autoconfigure.diagnostics.InvalidConfigurationException;
import dev.guarded.autoconfigure.diagnostics.Spelling;
import dev.guarded.core.policy.Names;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.context.properties.bind.PlaceholdersResolver;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationProperty;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName.Form;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.core.env.Environment;

/**
 * Reads every {@code guarded.*} property of every source. Spring's binder asks for the keys it knows; this goes the
 * other way, so that no key is passed over and each value keeps its origin.
 */
final class PropertyReader {

    private static final Logger LOG = LoggerFactory.getLogger(PropertyReader.class);

    private final PlaceholdersResolver placeholders;
    private final RawProperties raw = new RawProperties(new HashMap<>(), new HashMap<>(), new TreeMap<>());
    private final List<ConfigurationProblem> problems = new ArrayList<>();
    private final Set<String> spellings = new HashSet<>();

    /** The source that decides each key: the first that has it, even blank, and for a list all of it. */
    private final Map<String, ConfigurationPropertySource> deciders = new HashMap<>();

    private PropertyReader(Environment environment) {
        this.placeholders = new PropertySourcesPlaceholdersResolver(environment);
    }

    static RawProperties read(Environment environment) {
        PropertyReader reader = new PropertyReader(environment);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource names) {
                names.stream()
                        .filter(name -> !name.isEmpty()
                                && name.getElement(0, Form.UNIFORM).equals("guarded"))
                        .toList()
                        .forEach(name -> reader.read(source, name));
            }
        }
        InvalidConfigurationException.throwIfAny(reader.problems);
        return reader.raw;
    }

    private void read(ConfigurationPropertySource source, ConfigurationPropertyName name) {
        ConfigurationProperty found = source.getConfigurationProperty(name);
        if (found == null) {
            return;
        }
        Object value = placeholders.resolvePlaceholders(found.getValue());
        Property property = Property.of(found, name, value, source);
        try {
            route(property);
        } catch (InvalidConfigurationException wrong) {
            problems.addAll(wrong.problems());
        }
    }

    private void route(Property property) {
        List<String> parts = property.parts();
        String section = parts.size() > 1 ? Names.uniform(parts.get(1)) : "";
        if (section.equals("defaults")) {
            accept(property, 2, GuardKeys.ALL, raw.defaults());
        } else if (section.equals("guards") && parts.size() > 2) {
            int end = endOfGuardName(property);
            String name = String.join("-", parts.subList(2, end));
            if (property.variable() && GuardKeys.ALL.find(property.keyFrom(end)) == null) {
                unknown(property, end, GuardKeys.ALL);
                return;
            }
            RawProperties.Block block = raw.guards()
                    .computeIfAbsent(
                            Names.uniform(name),
                            uniform -> new RawProperties.Block(name, property.origin(), new HashMap<>()));
            if (!property.variable() && !block.origin().startsWith("environment variable") && spellings.add(name)) {
                Names.collision(block.name(), name)
                        .ifPresent(warning -> LOG.warn("{}: {}", property.subject(), warning));
            }
            accept(property, end, GuardKeys.ALL, block.values());
        } else if (!section.equals("guards") || !property.text().isEmpty()) {
            accept(property, 1, GlobalKeys.ALL, raw.global());
        }
    }

    /** In a variable, underscores may stand inside the name too, so it ends where a known key begins. */
    private static int endOfGuardName(Property property) {
        for (int end = 3; property.variable() && end < property.parts().size(); end++) {
            if (GuardKeys.ALL.find(property.keyFrom(end)) != null) {
                return end;
            }
        }
        return 3;
    }

    private void accept(Property property, int from, Keys keys, Map<Setting<?>, Value> layer) {
        Setting<?> setting = keys.find(property.keyFrom(from));
        int end = property.parts().size();
        while (setting == null && end > from + 1) {
            end--;
            Setting<?> outer = keys.find(String.join(".", property.parts().subList(from, end)));
            setting = outer != null && outer.format().shape() == Format.Shape.MAP ? outer : null;
        }
        if (setting == null) {
            unknown(property, from, keys);
            return;
        }
        String entry =
                String.join("-", property.parts().subList(end, property.parts().size()));
        String id = Names.uniform(String.join("", property.parts()));
        if (deciders.computeIfAbsent(id, same -> property.source()).equals(property.source())
                && !property.text().isEmpty()) {
            Value value = parse(property, setting, entry);
            layer.merge(
                    setting,
                    value,
                    setting.format().shape() == Format.Shape.SINGLE ? (first, second) -> first : Value::plus);
        }
    }

    private static Value parse(Property property, Setting<?> setting, String entry) {
        Format.Shape shape = setting.format().shape();
        if ((shape == Format.Shape.SINGLE && property.indexed()) || (shape == Format.Shape.MAP && entry.isEmpty())) {
            throw new InvalidConfigurationException(
                    property.subject(),
                    shape == Format.Shape.MAP
                            ? "This key takes names with values."
                            : "This key takes one value, not a list.",
                    shape == Format.Shape.MAP ? "Put each name below it, as a key of its own." : "Give it one value.");
        }
        if (shape == Format.Shape.MAP) {
            return new Value(List.of(Map.entry(entry, property.text())), "", property.name(), property.origin());
        }
        Value value = Value.parse(setting, property.text(), property.name(), property.origin());
        if (setting.format().type() == Duration.class && property.text().matches("0*[1-9][0-9]*")) {
            LOG.warn(
                    "{}: {} has no unit, so it means milliseconds. Write {}ms, or {}s for seconds.",
                    property.subject(),
                    property.text(),
                    property.text(),
                    property.text());
        }
        return value;
    }

    /** Platforms set variables of their own, such as GUARDED_SERVICE_HOST, so an unknown one only warns. */
    private void unknown(Property property, int from, Keys keys) {
        String key = property.keyFrom(from);
        if (keys.isBlock(key) && property.text().isEmpty()) {
            return;
        }
        String prefix = String.join(".", property.parts().subList(0, from)) + ".";
        ConfigurationProblem invalid = keys.isBlock(key)
                ? new ConfigurationProblem(
                        property.subject(),
                        "This is a block of keys, and takes no value of its own.",
                        "Set a key below it, such as " + prefix
                                + keys.names().stream()
                                        .filter(name -> Names.uniform(name).startsWith(Names.uniform(key)))
                                        .findFirst()
                                        .orElse("")
                                + ".")
                : new ConfigurationProblem(
                        property.subject(),
                        "There is no such key.",
                        "Correct or remove it." + suggestion(property, from, keys, prefix));
        if (property.variable()) {
            LOG.warn("{}", invalid);
        } else {
            problems.add(invalid);
        }
    }

    private static String suggestion(Property property, int from, Keys keys, String prefix) {
        List<String> candidates = new ArrayList<>(keys.names());
        if (from == 1) {
            String guard = property.parts().size() > 2 ? property.parts().get(2) : "";
            String misplaced = property.parts().size() > 1 ? property.parts().get(1) : "";
            for (String key : GuardKeys.ALL.names()) {
                candidates.addAll(
                        List.of("defaults." + key, "guards." + guard + "." + key, "guards." + misplaced + "." + key));
            }
        }
        String dotted = from == 3
                        && GuardKeys.ALL.find(property.keyFrom(4)) != null
                        && !GuardKeys.ALL.isBlock(property.parts().get(3))
                ? " If the guard's name has a dot, write it with a dash here."
                : "";
        return Spelling.nearest(property.keyFrom(from), candidates)
                        .map(key -> " Did you mean '" + prefix + key + "'?")
                        .orElse("")
                + dotted;
    }
}
