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
