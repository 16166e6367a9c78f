package dev.guarded.autoconfigure.kotlin;

import java.lang.reflect.Method;
import kotlin.reflect.KFunction;
import kotlin.reflect.KType;
import kotlin.reflect.jvm.ReflectJvmMapping;
import org.jspecify.annotations.Nullable;
import org.springframework.core.KotlinDetector;

/** Asks kotlin-reflect whether a function may return null. Without that library, or for Java, neither answer is yes. */
public final class Nullability {

    private Nullability() {}

    public static boolean allowsNull(Method method) {
        return isKnown(method) && Boolean.TRUE.equals(Reflection.isNullable(method, false));
    }

    /** Asks about the return type or, if the value is wrapped as in a {@code Deferred}, about its type argument. */
    public static boolean forbidsNull(Method method, boolean wrapped) {
        return isKnown(method) && Boolean.FALSE.equals(Reflection.isNullable(method, wrapped));
    }

    private static boolean isKnown(Method method) {
        return KotlinMethods.isKotlin(method) && KotlinDetector.isKotlinReflectPresent();
    }

    private static final class Reflection {

        static @Nullable Boolean isNullable(Method method, boolean wrapped) {
            KFunction<?> function;
            try {
                function = ReflectJvmMapping.getKotlinFunction(method);
            } catch (RuntimeException | Error unreadable) {
                // The library throws an Error of its own for a class that it cannot read.
                return null;
            }
            KType type = function == null ? null : function.getReturnType();
            if (type != null && wrapped) {
                type = type.getArguments().isEmpty()
                        ? null
                        : type.getArguments().get(0).getType();
            }
            return type == null ? null : type.isMarkedNullable();
        }
    }
}
