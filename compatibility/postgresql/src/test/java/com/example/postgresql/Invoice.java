package com.example.postgresql;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** A row whose id the application must assign. */
@Entity
class Invoice {

    @Id
    Long id;
}
