package dev.guarded.autoconfigure.migration;

import dev.guarded.autoconfigure.config.Layers;
import dev.guarded.autoconfigure.config.LiveSettings;
import dev.guarded.core.policy.Names;
import dev.guarded.core.policy.Policy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * The keys that give a guard the settings that it did not adopt. They are checked as at start-up. A key that the guard
 * has of its own, or that would change nothing, is left out.
 */
final class SuggestedProperties {

    private static final Set<String> NOT_TEXT_IN_YAML = Set.of("true", "false", "yes", "no", "on", "off", "null");

    private final String guard;
    private final LiveSettings settings;
    private final SortedMap<String, String> keys = new TreeMap<>();
    private final List<String> refused = new ArrayList<>();

    /** Of two parts with keys for one block, such as the two kinds of bulkhead, the earlier one decides. */
    SuggestedProperties(String guard, List<ModuleSettings> parts, LiveSettings settings) {
        this.guard = guard;
        this.settings = settings;
        Layers layers = settings.layersOf(guard);
        Set<String> decided = new HashSet<>();
        Map<Class<?>, String> errors = new LinkedHashMap<>();
        for (ModuleSettings part : parts) {
            Set<String> blocks = part.groups().stream()
                    .flatMap(group -> group.keySet().stream())
                    .map(key -> key.replaceAll("\\..*", ""))
                    .collect(Collectors.toSet());
            if (decided.addAll(blocks) && !part.adopted()) {
                part.groups().forEach(group -> add(group, layers));
                part.errors().forEach((type, list) -> errors.merge(type, list, SuggestedProperties::stronger));
            }
        }
        addLists(errors);
        List.copyOf(keys.keySet()).forEach(this::dropIfRedundant);
    }

    boolean isEmpty() {
        return keys.isEmpty();
    }

    /** Returns the old values that are out of a guard's range, or that contradict its other settings. */
    List<String> refused() {
        return refused;
    }

    List<String> yaml() {
        List<String> lines = new ArrayList<>(List.of("guarded:", "  guards:", "    " + yamlName() + ":"));
        Set<String> opened = new HashSet<>();
        keys.forEach((key, value) -> {
            List<String> path = List.of(key.split("\\.", -1));
            for (int depth = 0; depth < path.size(); depth++) {
                if (opened.add(String.join(".", path.subList(0, depth + 1)))) {
                    lines.add("  ".repeat(depth + 3) + path.get(depth) + ":"
                            + (depth == path.size() - 1 ? " " + value : ""));
                }
            }
        });
        return lines;
    }

    private String yamlName() {
        String name = Names.kebab(guard);
        if (!name.matches("[a-z0-9-]+")) {
            return "\"[" + name + "]\"";
        }
        return Character.isDigit(name.charAt(0)) || NOT_TEXT_IN_YAML.contains(name) ? '"' + name + '"' : name;
    }

    /** An exception that the breaker ignored stays ignored, whatever the retry did with it. */
    private static String stronger(String list, String other) {
        return other.equals("errors.business") ? other : list;
    }

    private void add(Map<String, String> group, Layers layers) {
        Map<String, String> missing = new TreeMap<>(group);
        missing.keySet().removeIf(layers::hasOwn);
        Map<String, String> together = new TreeMap<>(keys);
        together.putAll(missing);
        settings.objectionTo(guard, together)
                .ifPresentOrElse(
                        why -> refused.add(
                                missing.entrySet().stream()
                                                .map(Object::toString)
                                                .collect(Collectors.joining(", ")) + ": " + why),
                        () -> keys.putAll(missing));
    }

    /** A list is given whole, since it takes the place of one that the guard has. */
    private void addLists(Map<Class<?>, String> errors) {
        Policy policy = settings.policyOf(guard);
        Layers layers = settings.layersOf(guard);
        Map<String, Collection<String>> lists = new TreeMap<>();
        errors.forEach((type, list) -> {
            if (!policy.errors().types().containsKey(type)) {
                lists.computeIfAbsent(list, key -> new ArrayList<>(layers.ownEntries(key)))
                        .add(type.getName());
            }
        });
        lists.forEach((list, entries) -> keys.put(list, "[" + String.join(", ", entries) + "]"));
    }

    private void dropIfRedundant(String key) {
        Map<String, String> without = new TreeMap<>(keys);
        without.remove(key);
        Optional<Policy> policy = settings.policyWith(guard, without);
        if (policy.isPresent() && policy.equals(settings.policyWith(guard, keys))) {
            keys.remove(key);
        }
    }
}
