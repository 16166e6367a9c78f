package com.example.postgresql;

import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.SequenceGenerator;
import jakarta.persistence.Table;
import jakarta.persistence.Version;

/** A row that JPA inserts in the flush, which runs inside the commit. */
@Entity
@Table(name = "orders")
class SequenceOrder {

    @Id
    @GeneratedValue(strategy = GenerationType.SEQUENCE, generator = "ids")
    @SequenceGenerator(name = "ids", sequenceName = "orders_id_seq", allocationSize = 1)
    Long id;

    String token;

    @Version
    int version;
}
