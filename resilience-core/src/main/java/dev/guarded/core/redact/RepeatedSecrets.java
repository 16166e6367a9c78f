package dev.guarded.core.redact;

import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Masks a secret where it is quoted again without its name, as a cause does in {@code For input string: "x"}. */
final class RepeatedSecrets {

    private static final Pattern QUOTED = Pattern.compile("[\"'\\[]([^\"'\\[\\]]{3,}+)(?=[\"'\\]])");

    private RepeatedSecrets() {}

    static void find(ScannedText text, Set<String> secrets) {
        Matcher quoted = QUOTED.matcher(text);
        while (!secrets.isEmpty() && quoted.find()) {
            if (secrets.contains(quoted.group(1))) {
                text.mask(quoted.start(1), quoted.end(1));
            }
        }
    }
}
