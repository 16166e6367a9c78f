package com.example.postgresql;

import java.util.function.BiConsumer;

/** The ways in which an application writes a row in a transaction. */
enum Stack {
    JDBC(Orders::jdbc),
    DATA_SOURCE(Orders::dataSource),
    JPA_IDENTITY(Orders::jpaIdentity),
    JPA_SEQUENCE(Orders::jpaSequence),
    R2DBC((orders, token) -> orders.r2dbc(token).block()),
    R2DBC_OPERATOR((orders, token) -> orders.r2dbcOperator(token).block());

    private final BiConsumer<Orders, String> write;

    Stack(BiConsumer<Orders, String> write) {
        this.write = write;
    }

    void write(Orders orders, String token) {
        write.accept(orders, token);
    }
}
