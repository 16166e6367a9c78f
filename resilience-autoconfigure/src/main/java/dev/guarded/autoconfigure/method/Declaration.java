package dev.guarded.autoconfigure.method;

import dev.guarded.Guarded;
import dev.guarded.autoconfigure.mistake.MistakesException;
import java.lang.reflect.Method;
import java.util.Arrays;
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
        StringBuilder kebab = new StringBuilder();
        for (int i = 0; i < name.length(); i++) {
            if (Character.isLetterOrDigit(name.charAt(i))) {
                kebab.append(!kebab.isEmpty() && startsWord(name, i) ? "-" : "")
                        .append(Character.toLowerCase(name.charAt(i)));
            }
        }
        return kebab.toString();
    }

    /** The last capital of an acronym starts the next word, as in {@code HTTPClient}. */
    private static boolean startsWord(String name, int i) {
        char before = name.charAt(i - 1);
        boolean lowerFollows = i + 1 < name.length() && Character.isLowerCase(name.charAt(i + 1));
        return !Character.isLetterOrDigit(before)
                || (Character.isUpperCase(name.charAt(i)) && (!Character.isUpperCase(before) || lowerFollows));
    }

    /** Returns the exception for a mistake in this method's annotation. */
    public MistakesException mistake(String problem, String fix) {
        return new MistakesException(subject(), problem, fix);
    }

    /** Returns the method with its file and line. */
    public String subject() {
        return "@Guarded " + method.getDeclaringClass().getName() + "." + signatureOf(method) + SourceLines.of(method);
    }

    static String signatureOf(Method method) {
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
