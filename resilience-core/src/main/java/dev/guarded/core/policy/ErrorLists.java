package dev.guarded.core.policy;

import dev.guarded.Category;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A guard's {@code errors.*} lists: exception classes and HTTP statuses with the category that each is given. */
public record ErrorLists(Map<Class<?>, Category> types, Map<Integer, Category> statuses) {

    /** No entries. */
    public static final ErrorLists NONE = new ErrorLists(Map.of(), Map.of());

    /** Returns the category of the nearest listed superclass of the error. */
    public @Nullable Category categoryOf(Throwable error) {
        for (Class<?> type = error.getClass(); type != null; type = type.getSuperclass()) {
            Category listed = types.get(type);
            if (listed != null) {
                return listed;
            }
        }
        return null;
    }
}
