package com.example.coroutines

import dev.guarded.Failure
import dev.guarded.Guarded
import dev.guarded.Guards
import dev.guarded.test.AutoConfigureGuards
import dev.guarded.test.GuardsTester
import java.io.IOException
import java.util.concurrent.CopyOnWriteArrayList
import java.util.concurrent.atomic.AtomicInteger
import kotlinx.coroutines.CoroutineScope
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.yield
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.boot.SpringBootConfiguration
import org.springframework.boot.autoconfigure.EnableAutoConfiguration
import org.springframework.boot.test.context.SpringBootTest
import org.springframework.cache.annotation.EnableCaching
import org.springframework.cache.concurrent.ConcurrentMapCacheManager
import org.springframework.context.annotation.Bean
import org.springframework.context.annotation.Import
import org.springframework.transaction.TransactionDefinition
import org.springframework.transaction.annotation.EnableTransactionManagement
import org.springframework.transaction.reactive.AbstractReactiveTransactionManager
import org.springframework.transaction.reactive.GenericReactiveTransaction
import org.springframework.transaction.reactive.TransactionSynchronizationManager
import org.springframework.web.bind.annotation.GetMapping
import org.springframework.web.bind.annotation.RestController
import reactor.core.publisher.Mono

@SpringBootConfiguration
@EnableAutoConfiguration
@EnableCaching
@EnableTransactionManagement
@Import(Calls::class, Fallbacks::class, Whole::class, Pages::class, Transactions::class, Inventory::class)
class Application {
    @Bean
    fun caches() = ConcurrentMapCacheManager()

    @Bean
    fun warehouse() = Warehouse { throw IOException("down") }
}

/** The tests' one application, and a backend that counts its calls. */
@SpringBootTest(classes = [Application::class], webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
@AutoConfigureGuards
abstract class ApplicationTest {
    @Autowired lateinit var calls: Calls

    @Autowired lateinit var guards: Guards

    @Autowired lateinit var tester: GuardsTester

    val attempts = AtomicInteger()

    /** Fails so many times, and then answers. */
    fun failing(times: Int): String = if (attempts.incrementAndGet() <= times) throw IOException("down") else "ok"

    fun test(body: suspend CoroutineScope.() -> Unit) = runBlocking(block = body)
}

@JvmInline value class Sku(val code: String)

@JvmInline value class Count(val number: Int)

/** Records what becomes of each transaction. */
class Transactions : AbstractReactiveTransactionManager() {
    val endings = CopyOnWriteArrayList<String>()

    override fun doGetTransaction(manager: TransactionSynchronizationManager) = Any()

    override fun doBegin(manager: TransactionSynchronizationManager, transaction: Any, definition: TransactionDefinition) =
        Mono.empty<Void>()

    override fun doCommit(manager: TransactionSynchronizationManager, status: GenericReactiveTransaction) = end("commit")

    override fun doRollback(manager: TransactionSynchronizationManager, status: GenericReactiveTransaction) = end("rollback")

    private fun end(how: String) = Mono.fromRunnable<Void> { endings += how }
}

@RestController
class Pages {
    @GetMapping("/page")
    @Guarded("page", fallback = "offline")
    suspend fun page(): String {
        yield()
        throw IOException("down")
    }

    fun offline(failure: Failure) = "offline after ${failure.attempts()}"
}
