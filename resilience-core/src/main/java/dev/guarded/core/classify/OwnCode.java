package dev.guarded.core.classify;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the application's classes from those of its libraries, by package. */
public final class OwnCode {

    /** Prefixes that many organisations share, so that the third part of a package names the owner. */
    private static final Pattern ORGANISATION = Pattern.compile(
            "^(?:(?:io|com)\\.git(?:hub|lab)|org\\.(?:springframework|apache|eclipse)|com\\.google|[a-z]{2}\\.(?:co|com|org|ac|gov)|[^.]+)(?:\\.[^.]+)?");

    private final List<String> packages;

    public OwnCode(List<String> packages) {
        this.packages = List.copyOf(packages);
    }

    /** Returns whether a class is under a base package. */
    public boolean contains(String className) {
        return packages.stream().anyMatch(base -> className.startsWith(base + "."));
    }

    /** Returns whether a class is under a base package, or belongs to the same organisation as the caller. */
    boolean contains(Class<?> type, @Nullable Class<?> caller) {
        return contains(type.getName())
                || (caller != null && organisationOf(type).equals(organisationOf(caller)));
    }

    private static String organisationOf(Class<?> type) {
        Matcher matcher = ORGANISATION.matcher(type.getPackageName());
        return matcher.find() ? matcher.group() : "";
    }
}
