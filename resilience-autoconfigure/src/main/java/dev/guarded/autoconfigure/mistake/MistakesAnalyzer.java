package dev.guarded.autoconfigure.mistake;

import java.util.List;
import java.util.StringJoiner;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;

/** Shows the mistakes in place of a stack trace. */
final class MistakesAnalyzer extends AbstractFailureAnalyzer<MistakesException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, MistakesException cause) {
        List<Mistake> mistakes = cause.mistakes();
        StringJoiner description = new StringJoiner(
                "\n\n",
                "Guarded found " + (mistakes.size() == 1 ? "a mistake" : mistakes.size() + " mistakes") + ":\n\n",
                "");
        StringJoiner action = new StringJoiner("\n");
        for (int i = 0; i < mistakes.size(); i++) {
            String number = mistakes.size() == 1 ? "" : (i + 1) + ". ";
            description.add("  " + number + mistakes.get(i).subject() + "\n     "
                    + mistakes.get(i).problem());
            action.add(number + mistakes.get(i).fix());
        }
        return new FailureAnalysis(description.toString(), action.toString(), cause);
    }
}
