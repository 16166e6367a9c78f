package dev.guarded.autoconfigure.config;

import dev.guarded.core.policy.Names;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A table of settings. Keys match by their letters and digits, so every spelling that Spring accepts is the same key. */
public final class Keys {

    private final Map<String, Setting<?>> byUniformKey = new LinkedHashMap<>();
    private final Set<String> blocks = new HashSet<>(Set.of(""));

    <T> Setting<T> add(String key, Format<T> format, String builtIn, String description) {
        Setting<T> setting = new Setting<>(key, format, builtIn, description);
        byUniformKey.put(Names.uniform(key), setting);
        for (int dot = key.indexOf('.'); dot > 0; dot = key.indexOf('.', dot + 1)) {
            blocks.add(Names.uniform(key.substring(0, dot)));
        }
        return setting;
    }

    /** Returns the settings in the order of the manual. */
    public List<Setting<?>> all() {
        return List.copyOf(byUniformKey.values());
    }

    /** Returns the setting with this key. */
    public @Nullable Setting<?> find(String key) {
        return byUniformKey.get(Names.uniform(key));
    }

    boolean isBlock(String key) {
        return blocks.contains(Names.uniform(key));
    }

    List<String> names() {
        return byUniformKey.values().stream().map(Setting::key).toList();
    }
}
