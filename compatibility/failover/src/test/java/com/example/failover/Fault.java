package com.example.failover;

/** The ways in which a node is lost. */
enum Fault {
    KILLED,
    FROZEN;

    void strike(Node node) {
        if (this == KILLED) {
            node.close();
        } else {
            node.freeze();
        }
    }
}
