package dev.guarded.core.redact;

import java.util.BitSet;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A text and the parts of it to mask. Every rule reads the original, so one rule's mask hides nothing from another. */
final class ScannedText implements CharSequence {

    private final CharSequence text;
    private final BitSet secret = new BitSet();

    ScannedText(CharSequence text) {
        this.text = text;
    }

    void mask(int start, int end) {
        if (start < end) {
            secret.set(start, end);
        }
    }

    boolean isMasked(int index) {
        return secret.get(index);
    }

    /** Returns each run of secret characters. */
    Set<String> secrets() {
        Set<String> secrets = new HashSet<>();
        int end = 0;
        for (int start = secret.nextSetBit(0); start >= 0; start = secret.nextSetBit(end)) {
            end = secret.nextClearBit(start);
            secrets.add(subSequence(start, end));
        }
        return secrets;
    }

    /** Returns the text with one mask for each run of secret characters. */
    String masked(String mask) {
        StringBuilder safe = new StringBuilder(length());
        int copied = 0;
        for (int start = secret.nextSetBit(0); start >= 0; start = secret.nextSetBit(copied)) {
            safe.append(text, copied, start).append(mask);
            copied = secret.nextClearBit(start);
        }
        return safe.append(text, copied, length()).toString();
    }

    /** Returns the match that begins at a position. The pattern may look behind it. */
    @Nullable
    Matcher match(Pattern pattern, int position) {
        Matcher matcher = pattern.matcher(text)
                .region(position, length())
                .useTransparentBounds(true)
                .useAnchoringBounds(false);
        return matcher.lookingAt() ? matcher : null;
    }

    boolean has(Pattern pattern, int position) {
        return match(pattern, position) != null;
    }

    /** Returns the index of the next of these characters, or the text's length. */
    int firstOf(String characters, int start) {
        int end = start;
        while (end < length() && characters.indexOf(charAt(end)) < 0) {
            end++;
        }
        return end;
    }

    @Override
    public char charAt(int index) {
        return text.charAt(index);
    }

    @Override
    public int length() {
        return text.length();
    }

    @Override
    public String subSequence(int start, int end) {
        return text.subSequence(start, end).toString();
    }

    @Override
    public String toString() {
        return subSequence(0, length());
    }
}
