package dev.guarded.core.redact;

import java.util.regex.Pattern;

/** Masks the user and password in {@code scheme://user:password@host}. */
final class UrlCredentials {

    // The first form lets a password hold '/', '?' or '@' unescaped. The bounds keep the work per URL constant.
    private static final Pattern USER_INFO = Pattern.compile(
            "(?<=://)(?:[^\\s/:@\"]{0,128}+:(?![0-9]{1,5}(?:[/?#]|\\s|$))[^\\s\"]{0,256}|[^\\s/?#\"]{1,512})(?=@)");

    private UrlCredentials() {}

    static String redact(String text, String mask) {
        return text.contains("@") ? USER_INFO.matcher(text).replaceAll(mask) : text;
    }
}
