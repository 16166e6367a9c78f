package dev.guarded.autoconfigure.classify;

import dev.guarded.core.classify.Causes;
import dev.guarded.core.classify.HttpReply;
import dev.guarded.core.classify.Rule;
import dev.guarded.core.classify.RuleMatch;
import dev.guarded.core.classify.Types;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spring AI's exceptions, whose messages begin with the status. */
final class SpringAiRules implements Rule {

    private static final Pattern STATUS = Pattern.compile("(?:HTTP )?([45][0-9]{2}) - ");

    @Override
    public @Nullable RuleMatch inspect(Throwable link) {
        if (!Types.matches(link.getClass(), name -> name.startsWith("org.springframework.ai.retry."))) {
            return null;
        }
        Matcher status = STATUS.matcher(Causes.messageOf(link));
        return status.lookingAt() ? HttpReply.ofStatus(Integer.parseInt(status.group(1))) : null;
    }
}
