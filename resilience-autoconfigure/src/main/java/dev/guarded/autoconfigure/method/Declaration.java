package dev.guarded.autoconfigure.method;

import dev.guarded.Guarded;
import dev.guarded.autoconfigure.mistake.MistakesException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * A method and the annotation that applies to it.
 *
 * @param owner the bean's class, or the interface that stands for a proxy or lambda
 */
public record Declaration(Class<?> owner, Method method, Guarded annotation) {

    /** Returns the class and method, such as {@code InventoryClient.stock}. */
    public String label() {
        return ownerName() + "." + method.getName();
    }

    /** Returns the name that the guard has unless the annotation gives one. */
    public String defaultName() {
        return kebab(ownerName()) + "-" + kebab(method.getName());
    }

    /** Returns a name in kebab case. */
    public static String kebab(String name) {
        return name.replaceAll("(?<=[\\p{Ll}0-9])(?=\\p{Lu})|(?<=\\p{Lu})(?=\\p{Lu}\\p{Ll})|[^\\p{L}0-9]+", "-")
                .replaceAll("^-|-$|(?<=-)-", "")
                .toLowerCase(Locale.ROOT);
    }

    /** Returns the exception for a mistake in this method's annotation. */
    public MistakesException mistake(String problem, String fix) {
        return new MistakesException(subject(), problem, fix);
    }

    /** Returns the method with its file and line. */
    public String subject() {
        return "@Guarded " + method.getDeclaringClass().getName() + "." + signatureOf(method) + SourceLines.of(method);
    }

    /** Returns a method's name and parameter types. */
    public static String signatureOf(Method method) {
        return Arrays.stream(method.getParameterTypes())
                .map(Class::getSimpleName)
                .collect(Collectors.joining(", ", method.getName() + "(", ")"));
    }

    private String ownerName() {
        Class<?> named = owner;
        if (named.isAnonymousClass()) {
            named = named.getInterfaces().length > 0 ? named.getInterfaces()[0] : named.getSuperclass();
        }
        return named.getSimpleName();
    }
}
