package dev.guarded.autoconfigure.caller;

import org.jspecify.annotations.Nullable;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;

/** Spring Security's user. Loaded only when it is present. */
public final class SecurityUsers {

    private SecurityUsers() {}

    /** Returns the name of a context's user, unless that user is anonymous. */
    public static @Nullable String nameIn(SecurityContext context) {
        Authentication authentication = context.getAuthentication();
        return authentication == null || authentication instanceof AnonymousAuthenticationToken
                ? null
                : authentication.getName();
    }

    static @Nullable String current() {
        return nameIn(SecurityContextHolder.getContext());
    }
}
