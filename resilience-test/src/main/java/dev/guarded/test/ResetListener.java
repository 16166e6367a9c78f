package dev.guarded.test;

import org.springframework.test.context.TestContext;
import org.springframework.test.context.TestExecutionListener;

/** Resets the guards before each test, and before its {@code @BeforeEach} methods, in a context that has the kit. */
final class ResetListener implements TestExecutionListener {

    @Override
    public void beforeTestMethod(TestContext test) {
        if (test.hasApplicationContext()) {
            test.getApplicationContext().getBeanProvider(GuardsTester.class).ifAvailable(GuardsTester::reset);
        }
    }
}
