package dev.guarded.core.redact;

import dev.guarded.core.policy.Names;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Knows the names of secrets, however they are cased or compounded. */
final class SecretKeys {

    /** These count anywhere in a name: {@code X-Api-Key}, {@code dbPassword}, {@code REFRESH_TOKEN_V2}. */
    private static final List<String> PARTS = List.of(
            "password",
            "passwd",
            "passphrase",
            "passcode",
            "secret",
            "token",
            "apikey",
            "accesskey",
            "privatekey",
            "accountkey",
            "subscriptionkey",
            "authkey",
            "licensekey",
            "signingkey",
            "encryptionkey",
            "authorization",
            "credential",
            "cookie",
            "signature",
            "sessionid",
            "cardnumber",
            "clientassertion");

    /** These short names count only as a whole word: {@code db_pass}, but not {@code passenger}. */
    private static final Set<String> WORDS = Set.of("pwd", "pass", "auth", "sig", "jwt", "pin", "otp", "cvv", "cvc");

    private static final Pattern WORD_BREAK = Pattern.compile("[^\\p{L}\\p{N}]++|(?<=\\p{Ll})(?=\\p{Lu})");
    private static final Pattern CLASS_NAME = Pattern.compile("(?:Exception|Error)$");

    private final List<String> parts;

    SecretKeys(List<String> own) {
        this.parts = Stream.concat(PARTS.stream(), own.stream().map(Names::uniform))
                .filter(part -> !part.isEmpty())
                .toList();
    }

    boolean matches(String name) {
        // "InvalidTokenException: expired" is how Java prints a cause.
        if (CLASS_NAME.matcher(name).find()) {
            return false;
        }
        String uniform = Names.uniform(name);
        return parts.stream().anyMatch(uniform::contains)
                || uniform.endsWith("pwd")
                || WORD_BREAK.splitAsStream(name).map(Names::uniform).anyMatch(WORDS::contains);
    }
}
