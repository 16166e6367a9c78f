package dev.guarded.core.classify;

import java.util.List;

/** Recognises the exceptions of database and store clients by name, so that the classes need not be present. */
final class StoreClients {

    private static final List<String> PACKAGES = List.of(
            "java.sql.",
            "io.r2dbc.",
            "jakarta.persistence.",
            "org.springframework.dao.",
            "org.springframework.transaction.",
            "org.hibernate.",
            "org.jooq.",
            "org.jdbi.",
            "org.apache.ibatis.",
            "io.lettuce.",
            "redis.clients.",
            "org.redisson.",
            "com.mongodb.",
            "com.datastax.",
            "com.couchbase.",
            "org.neo4j.");

    private StoreClients() {}

    static boolean threw(Throwable link) {
        for (Class<?> type = link.getClass(); type != null; type = type.getSuperclass()) {
            if (PACKAGES.stream().anyMatch(type.getName()::startsWith)) {
                return true;
            }
        }
        return false;
    }
}
