package dev.guarded.core.policy;

import java.util.Optional;

/** Guards' names match as Spring's keys do: by their letters and digits, in any case. */
public final class Names {

    private static final int MAX_LENGTH = 200;

    private Names() {}

    /** Returns the form in which names are compared. */
    public static String uniform(String name) {
        StringBuilder uniform = new StringBuilder(name.length());
        for (int i = 0; i < name.length(); i++) {
            if (Character.isLetterOrDigit(name.charAt(i))) {
                uniform.append(Character.toLowerCase(name.charAt(i)));
            }
        }
        return uniform.toString();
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

    /** Returns a warning if two names that match are made of different words, and so were probably meant to differ. */
    public static Optional<String> collision(String first, String second) {
        return first.equals(second) || kebab(first).equals(kebab(second))
                ? Optional.empty()
                : Optional.of(
                        "The names '%s' and '%s' have the same letters and digits, so they are one guard with one circuit breaker. For separate state per host or tenant, use one guard with a key, as in @Guarded(key = \"#host\"), or choose names that differ in more than punctuation and case."
                                .formatted(first, second));
    }

    /** Returns what is wrong with a name, if anything. */
    public static Optional<String> faultIn(String name) {
        if (uniform(name).isEmpty()) {
            return Optional.of("A guard's name needs a letter or a digit");
        }
        if (name.length() > MAX_LENGTH || name.startsWith("(") || name.chars().anyMatch(Character::isISOControl)) {
            return Optional.of("A guard's name has at most " + MAX_LENGTH
                    + " characters, no control characters and no parenthesis in front");
        }
        return Optional.empty();
    }
}
