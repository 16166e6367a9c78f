package dev.guarded.core.classify;

import dev.guarded.Category;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The last resort for store clients that have no rule of their own. They name their exceptions with the same few words. */
final class StoreNames implements Rule {

    private static final Pattern CLIENTS =
            Pattern.compile("(org\\.(jooq|redisson|neo4j|springframework\\.ldap)|com\\.(datastax|couchbase))\\.");

    private static final List<Map.Entry<Pattern, Category>> WORDS = List.of(
            Map.entry(Pattern.compile("Timeout|TimeLimit"), Category.TIMEOUT),
            Map.entry(
                    Pattern.compile("Authenticat|Unauthorized|NoPermission|AuthRequired|WrongPassword"),
                    Category.PERMISSION),
            Map.entry(
                    Pattern.compile(
                            "Unavailable|NoNodeAvailable|AllNodesFailed|Overloaded|OutOfMemory|SessionExpired|Loading"),
                    Category.UNAVAILABLE),
            Map.entry(Pattern.compile("^Transient|CasMismatch|DataChanged"), Category.CONFLICT),
            Map.entry(
                    Pattern.compile("(Name|Document|NoData)(Not)?Found|AlreadyBound|DocumentExists"), Category.CLIENT));

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        for (Class<?> type = link.getClass(); type != null; type = type.getSuperclass()) {
            if (CLIENTS.matcher(type.getName()).lookingAt()) {
                for (Map.Entry<Pattern, Category> word : WORDS) {
                    if (word.getKey().matcher(type.getSimpleName()).find()) {
                        return RuleMatch.likely(word.getValue());
                    }
                }
            }
        }
        return null;
    }
}
