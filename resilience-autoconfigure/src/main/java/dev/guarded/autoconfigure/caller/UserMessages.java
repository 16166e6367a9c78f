package dev.guarded.autoconfigure.caller;

import static java.util.Objects.requireNonNull;

import dev.guarded.Category;
import dev.guarded.core.spi.CallbackErrors;
import dev.guarded.core.spi.Messages;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.context.MessageSource;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.util.StringUtils;

/** Finds an end user's text in the application's {@code MessageSource}. */
public final class UserMessages implements Messages {

    private static final Pattern CODE = Pattern.compile("\\{[^{}\\s]+}");

    private final MessageSource source;
    private final CallbackErrors callbackErrors =
            new CallbackErrors("Looking up a message", "The built-in text was used.");

    /** Uses this source for {@code {code}} messages and for {@code guarded.message.<category>}. */
    public UserMessages(MessageSource source) {
        this.source = source;
    }

    @Override
    public String resolve(@Nullable String message, Category category) {
        return resolve(message, category, LocaleContextHolder.getLocale());
    }

    /** Resolves a text or {@code {code}} in a locale. For none, or a code with no text, it gives the category's. */
    public String resolve(@Nullable String message, Category category, Locale locale) {
        String code = codeIn(message);
        if (message != null && code == null) {
            return message;
        }
        String usual = lookUp(
                "guarded.message." + category.name().toLowerCase(Locale.ROOT), Messages.builtIn(category), locale);
        return code == null ? usual : lookUp(code, usual, locale);
    }

    /** Returns the text for a call that may have taken effect, which must not invite the user to try again. */
    public String uncertain(Locale locale) {
        return lookUp(
                "guarded.message.uncertain",
                "We could not confirm whether this went through. Please check before trying again.",
                locale);
    }

    /** Returns whether a message is a code that has no text in the default locale. */
    public boolean isMissing(String message) {
        String code = codeIn(message);
        return code != null && lookUp(code, "", Locale.getDefault()).isEmpty();
    }

    private String lookUp(String code, String otherwise, Locale locale) {
        return callbackErrors.get(
                () -> {
                    String text = source.getMessage(code, null, "", locale);
                    return StringUtils.hasLength(text) ? requireNonNull(text) : otherwise;
                },
                otherwise);
    }

    private static @Nullable String codeIn(@Nullable String message) {
        return message != null && CODE.matcher(message).matches() ? message.substring(1, message.length() - 1) : null;
    }
}
