package dev.guarded.core.classify;

import dev.guarded.CallRejectedException;
import dev.guarded.Category;
import dev.guarded.Classification;
import dev.guarded.core.time.TimeSource;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the library knows about exceptions before any configuration. */
public final class BuiltInRules {

    /** Ranks likely matches, causes before their effects: a broken connection can cause a parse error. */
    private static final List<Category> PRECEDENCE = List.of(
            Category.TIMEOUT,
            Category.NETWORK,
            Category.THROTTLED,
            Category.UNAVAILABLE,
            Category.CONFLICT,
            Category.PERMISSION,
            Category.CLIENT,
            Category.MALFORMED,
            Category.BUG);

    private final List<Rule> rules;
    private final HttpReplies replies;
    private final TimeSource time;

    /** Asks the given rules before those for JDBC and the JDK. */
    public BuiltInRules(List<Rule> rules, HttpReplies replies, TimeSource time) {
        this.rules = Stream.concat(rules.stream(), Stream.of(new SqlRules(), KnownTypes.rules()))
                .toList();
        this.replies = replies;
        this.time = time;
    }

    HttpReplies replies() {
        return replies;
    }

    /**
     * The outermost certain match decides. Without one, the likely match with the highest precedence does.
     *
     * <p>A store's failure never counts as unsent: it speaks for one statement, and earlier ones may have taken effect.
     */
    Classification classify(List<Throwable> chain) {
        Classification best = Classification.of(Category.UNKNOWN);
        boolean throughStore = false;
        for (Throwable link : chain) {
            throughStore = throughStore || StoreClients.threw(link);
            RuleMatch match = inspect(link);
            if (match == null) {
                continue;
            }
            if (match.certain()) {
                return throughStore ? match.classification().withUnsent(false) : match.classification();
            }
            if (rank(match.classification()) < rank(best)) {
                best = match.classification();
            }
        }
        return best;
    }

    private @Nullable RuleMatch inspect(Throwable link) {
        if (link instanceof CallRejectedException) {
            return new RuleMatch(Verdict.ofUnsent(link).classification(), true);
        }
        if (link instanceof FailedResultException result && result.isHandlerResponse()) {
            return RuleMatch.certain(Category.BUSINESS);
        }
        HttpReply reply = replies.inError(link);
        if (reply != null) {
            return reply.match(time.now());
        }
        if (link instanceof FailedResultException || link instanceof InjectedFailureException) {
            return RuleMatch.certain(Category.UNAVAILABLE);
        }
        for (Rule rule : rules) {
            RuleMatch match = rule.inspect(link);
            if (match != null) {
                return match;
            }
        }
        return null;
    }

    private static int rank(Classification classification) {
        int index = PRECEDENCE.indexOf(classification.category());
        return index < 0 ? Integer.MAX_VALUE : index;
    }
}
