package dev.guarded.demo.shop;

import java.util.List;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** The shop's API. It has no error handling of its own. */
@RestController
@RequestMapping("/api")
class ShopController {

    private final Catalog catalog;
    private final Payments payments;

    ShopController(Catalog catalog, Payments payments) {
        this.catalog = catalog;
        this.payments = payments;
    }

    @GetMapping("/price/{sku}")
    Catalog.Price price(@PathVariable String sku) {
        return catalog.price(sku);
    }

    @GetMapping("/stock/{sku}")
    Catalog.Stock stock(@PathVariable String sku) {
        return catalog.stock(sku);
    }

    @GetMapping("/rating/{sku}")
    Catalog.Rating rating(@PathVariable String sku) {
        return catalog.rating(sku);
    }

    @GetMapping("/recommendations/{sku}")
    List<String> recommendations(@PathVariable String sku) {
        return catalog.recommendations(sku);
    }

    @PostMapping("/orders/{sku}")
    Payments.Receipt order(@PathVariable String sku) {
        return payments.charge(sku);
    }
}
