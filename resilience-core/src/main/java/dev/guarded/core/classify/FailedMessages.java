package dev.guarded.core.classify;

import java.util.List;

/** Reads Spring's MailSendException, which holds the failure of each message outside its cause chain. */
public final class FailedMessages {

    private FailedMessages() {}

    /** Returns the failures, or none for any other exception. */
    public static List<Throwable> of(Throwable link) {
        try {
            return Types.isA(link.getClass(), "org.springframework.mail.MailSendException")
                    ? List.of((Throwable[])
                            link.getClass().getMethod("getMessageExceptions").invoke(link))
                    : List.of();
        } catch (ReflectiveOperationException unreadable) {
            return List.of();
        }
    }
}
