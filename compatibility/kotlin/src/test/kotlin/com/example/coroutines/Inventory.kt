package com.example.coroutines

import dev.guarded.Guarded
import org.springframework.stereotype.Service

@Service
class Inventory(private val warehouse: Warehouse) {
    @Guarded("inventory", fallback = "unknownStock")
    suspend fun stock(sku: String): Stock = warehouse.stock(sku)

    private fun unknownStock(sku: String) = Stock.UNKNOWN
}

fun interface Warehouse {
    suspend fun stock(sku: String): Stock
}

data class Stock(val available: Int?) {
    companion object {
        val UNKNOWN = Stock(null)
    }
}
