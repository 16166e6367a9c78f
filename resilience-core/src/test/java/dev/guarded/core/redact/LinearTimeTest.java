package dev.guarded.core.redact;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Counts reads of the text. {@link MeteredText} also throws beyond 1,000 of them per character. */
class LinearTimeTest {

    private static final int LENGTH = 4000;
    private static final int TRIES = 300;

    private final Redactor redactor = new Redactor(List.of("tax-id"), List.of());

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a",
                "a.",
                "a@",
                "a@a.",
                "4",
                "4 ",
                "\\",
                "\"",
                " ",
                "eyJ",
                "://a:",
                "%3A%2F%2F",
                "jdbc:oracle:a:/",
                "token=",
                "token: ",
                "token=\"",
                "token=[",
                "token=)",
                "token\":",
                "code=",
                "code=a ",
                "--token ",
                "<token>",
                "<token ",
                "<token>a",
                "&lt;token&gt;a",
                "<token><![CDATA[",
                "bearer ",
                "Basic A",
                "Key (",
                "Duplicate entry '",
                "from String \"",
                "property 'pin'; ",
                "into a(b) values (",
                " ON a("
            })
    void aRepeatedOpeningCostsTheSamePerCharacterAtAnyLength(String unit) {
        assertLinear("", unit);
    }

    @Test
    void soDoSplicedPiecesOfRealMessages() throws IOException {
        List<String> messages = new ArrayList<>(MessageShapesTest.clues());
        MessageShapesTest.secrets().forEach(marked -> messages.add(marked.replaceAll("[«»]", "")));
        Random random = new Random(15);
        for (int i = 0; i < TRIES; i++) {
            String unit = piece(messages, random) + (random.nextBoolean() ? piece(messages, random) : "");
            assertLinear(piece(messages, random), unit);
        }
    }

    private static String piece(List<String> messages, Random random) {
        String message = messages.get(random.nextInt(messages.size()));
        int start = random.nextBoolean() ? 0 : random.nextInt(message.length());
        int longest = random.nextBoolean() ? message.length() - start : Math.min(4, message.length() - start);
        return message.substring(start, start + 1 + random.nextInt(longest));
    }

    /** Twice the text takes twice the reads if the work is linear, and four times if it is quadratic. */
    private void assertLinear(String start, String unit) {
        String half = unit.repeat(LENGTH / unit.length());

        assertThat(reads(start + half + half))
                .as("%s, then many of %s", start, unit)
                .isLessThan(reads(start + half) * 9 / 4);
    }

    private long reads(String text) {
        MeteredText metered = new MeteredText(text);
        redactor.scan(metered, true).masked(Redactor.MASK);
        return metered.reads();
    }
}
