package dev.guarded.core.redact;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Masks the content of XML elements with a secret's name, also where the XML is escaped for HTML or JSON. */
final class XmlElements {

    private static final String OPEN = "(?:<|&lt;|\\\\u003[Cc])";
    private static final String CLOSE = "(?:>|&gt;|\\\\u003[Ee])";
    private static final Pattern TAG = Pattern.compile(OPEN + "(?<end>\\\\?/)?+(?:[\\w.-]++:)?+(?<name>[\\w.-]++)"
            + "(?<attributes>(?:\\s|<EOL>)(?:<EOL>|(?!" + OPEN + "|" + CLOSE + ")[\\s\\S])*+)?+(?<!/)" + CLOSE);
    private static final Pattern NAME_ATTRIBUTE = Pattern.compile("(?i)\\b(?:name|key)=\\\\?[\"']([\\w.:-]++)");
    private static final Pattern NAME_BEFORE_VALUE =
            Pattern.compile("(?i)([\\w.-]++)</(?:\\w++:)?(?:name|key)>\\s*+<(?:\\w++:)?value>");
    private static final Pattern CDATA = Pattern.compile("(?:\\s|<EOL>)*+" + OPEN + "!\\[CDATA\\[");
    private static final Pattern CDATA_END = Pattern.compile("]]" + CLOSE);
    private static final Pattern CUT_TEXT = Pattern.compile("[\\p{L}\\p{N}](?:(?!" + OPEN + ").)*+");

    private XmlElements() {}

    static void find(ScannedText text, SecretKeys keys) {
        Map<String, Integer> open = new HashMap<>();
        Matcher tag = TAG.matcher(text);
        int position = 0;
        int secretValue = -1;
        while (tag.find(position)) {
            position = tag.end();
            String name = tag.group("name");
            if (tag.group("end") != null) {
                Integer content = open.remove(name);
                text.mask(content == null ? tag.start() : content, tag.start());
            } else if (position == secretValue || keys.matches(name) || isLabelledSecret(tag, keys)) {
                open.putIfAbsent(name, position);
                position = maskStartOfContent(text, position);
            } else {
                Matcher label = text.match(NAME_BEFORE_VALUE, position);
                secretValue = label != null && keys.matches(label.group(1)) ? label.end() : secretValue;
            }
        }
    }

    private static boolean isLabelledSecret(Matcher tag, SecretKeys keys) {
        String attributes = tag.group("attributes");
        return attributes != null
                && NAME_ATTRIBUTE.matcher(attributes).results().anyMatch(name -> keys.matches(name.group(1)));
    }

    /** A message that quotes part of a document may lack the end tag. Returns where the next tag may begin. */
    private static int maskStartOfContent(ScannedText text, int start) {
        if (text.has(CDATA, start)) {
            Matcher close = CDATA_END.matcher(text);
            int end = close.find(start) ? close.end() : text.length();
            text.mask(start, end);
            return end;
        }
        Matcher content = text.match(CUT_TEXT, start);
        text.mask(start, content == null ? start : content.end());
        return start;
    }
}
