package dev.guarded.autoconfigure.report;

import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/**
 * Has Spring destroy guarded beans and their users first, then the pipeline, which flushes, and only then the reporters.
 * So a failure in a destroy method, or one that stops start-up, is still delivered.
 */
public final class DestructionOrder {

    static final String PIPELINE = "guardedReports";

    private DestructionOrder() {}

    public static void beforePipeline(ConfigurableListableBeanFactory beans, String name) {
        beans.registerDependentBean(PIPELINE, name);
    }

    public static void afterPipeline(ConfigurableListableBeanFactory beans, Class<?> type) {
        for (String name : beans.getBeanNamesForType(type, false, false)) {
            beans.registerDependentBean(name, PIPELINE);
        }
    }
}
