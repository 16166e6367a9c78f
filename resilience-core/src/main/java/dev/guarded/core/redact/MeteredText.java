package dev.guarded.core.redact;

import java.util.regex.Pattern;

/** Text that allows a fixed number of reads per character, so that an application's pattern cannot backtrack for ever. */
final class MeteredText implements CharSequence {

    private static final int READS_PER_CHARACTER = 1000;

    private final String text;
    private final long maxReads;
    private long reads;

    MeteredText(String text) {
        this.text = text;
        this.maxReads = (text.length() + 100L) * READS_PER_CHARACTER;
    }

    /** Masks each match. If the pattern runs out of reads, what it would have found is unknown, so all is masked. */
    static String replace(String text, Pattern pattern, String mask) {
        try {
            return pattern.matcher(new MeteredText(text)).replaceAll(match -> match.start() == match.end() ? "" : mask);
        } catch (OutOfReads | StackOverflowError tooCostly) {
            return mask + " (a pattern in guarded.reporting.redact.patterns was too slow on this text)";
        }
    }

    long reads() {
        return reads;
    }

    @Override
    public char charAt(int index) {
        reads++;
        if (reads > maxReads) {
            throw new OutOfReads();
        }
        return text.charAt(index);
    }

    @Override
    public int length() {
        return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
        reads += end - start;
        return text.subSequence(start, end);
    }

    @Override
    public String toString() {
        return text;
    }

    private static final class OutOfReads extends RuntimeException {

        private static final long serialVersionUID = 1L;
    }
}
