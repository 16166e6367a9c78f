package dev.guarded.autoconfigure.config;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Values laid over each other, key by key. Later layers win; lists add up. The first layer is the built-in one. */
public final class Layers {

    private final List<Map<Setting<?>, Value>> layers;

    Layers(List<Map<Setting<?>, Value>> layers) {
        this.layers = layers;
    }

    static Map<Setting<?>, Value> builtIn(Keys keys) {
        return keys.all().stream()
                .filter(setting -> !setting.builtIn().isEmpty())
                .collect(Collectors.toUnmodifiableMap(
                        setting -> setting,
                        setting -> Value.parse(setting, setting.builtIn(), setting.key(), "built-in")));
    }

    /** Returns the value of a setting that always has one. */
    public <T> T get(Setting<T> setting) {
        return requireNonNull(find(setting), setting.key());
    }

    /** Returns the value, or {@code null} if it is not set or is {@code none}. */
    public <T> @Nullable T find(Setting<T> setting) {
        Value value = valueOf(setting);
        return value == null || value.items().isEmpty()
                ? null
                : setting.format().type().cast(value.items().get(0));
    }

    /** Returns the elements of a list in all layers. */
    public <T> List<T> list(Setting<T> setting) {
        return valuesOf(setting).stream()
                .flatMap(value -> value.items().stream())
                .map(setting.format().type()::cast)
                .toList();
    }

    /** Returns the entries of a map. */
    public Map<String, String> map(Setting<String> setting) {
        Map<String, String> entries = new LinkedHashMap<>();
        for (Value value : valuesOf(setting)) {
            for (Object item : value.items()) {
                Map.Entry<?, ?> entry = (Map.Entry<?, ?>) item;
                entries.put(entry.getKey().toString(), entry.getValue().toString());
            }
        }
        return entries;
    }

    /** Returns what each layer says about a setting, the weakest first. */
    public List<Value> valuesOf(Setting<?> setting) {
        return layers.stream()
                .filter(layer -> layer.containsKey(setting))
                .map(layer -> layer.get(setting))
                .toList();
    }

    @Nullable
    Value valueOf(Setting<?> setting) {
        int rank = rankOf(setting);
        return rank < 0 ? null : layers.get(rank).get(setting);
    }

    /** Returns the index of the layer that decides a setting, or -1. */
    int rankOf(Setting<?> setting) {
        int rank = layers.size() - 1;
        while (rank >= 0 && !layers.get(rank).containsKey(setting)) {
            rank--;
        }
        return rank;
    }

    List<Map<Setting<?>, Value>> each() {
        return layers;
    }
}
