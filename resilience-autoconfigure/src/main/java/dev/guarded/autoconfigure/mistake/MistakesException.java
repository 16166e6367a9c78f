package dev.guarded.autoconfigure.mistake;

import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/** Stops start-up, or refuses a live change, with every mistake that was found. */
public final class MistakesException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final transient List<Mistake> mistakes;

    /** Creates one for a single mistake. */
    public MistakesException(String subject, String problem, String fix) {
        this(List.of(new Mistake(subject, problem, fix)));
    }

    private MistakesException(List<Mistake> mistakes) {
        super(mistakes.stream().map(Mistake::toString).collect(Collectors.joining("\n")));
        this.mistakes = mistakes;
    }

    /** Throws if there is any mistake. */
    public static void throwIfAny(Collection<Mistake> mistakes) {
        if (!mistakes.isEmpty()) {
            throw new MistakesException(mistakes.stream().distinct().toList());
        }
    }

    /** Returns the mistakes. */
    public List<Mistake> mistakes() {
        return mistakes;
    }
}
