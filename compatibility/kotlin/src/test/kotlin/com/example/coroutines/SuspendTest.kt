package com.example.coroutines

import dev.guarded.CallRejectedException
import dev.guarded.CallTimeoutException
import dev.guarded.Category
import dev.guarded.GuardState
import org.springframework.http.ResponseEntity
import java.io.IOException
import java.net.URI
import kotlin.coroutines.EmptyCoroutineContext
import kotlinx.coroutines.CompletableJob
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.Job
import kotlinx.coroutines.TimeoutCancellationException
import kotlinx.coroutines.async
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.map
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.launch
import kotlinx.coroutines.reactor.ReactorContext
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import kotlinx.coroutines.withTimeout
import kotlinx.coroutines.withTimeoutOrNull
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.slf4j.MDC
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.core.env.Environment
import reactor.util.context.Context

class SuspendTest : ApplicationTest() {
    @Autowired lateinit var transactions: Transactions

    @Autowired lateinit var environment: Environment

    @Test
    fun `a failure after a suspension is retried`() = test {
        assertThat(calls.plain { delay(1).let { failing(2) } }).isEqualTo("ok")
    }

    @Test
    fun `the caller gets the last exception, which is reported once`() = test {
        assertThat(runCatching { calls.plain { failing(9) } }.exceptionOrNull()).isExactlyInstanceOf(IOException::class.java)
        assertThat(attempts).hasValue(3)
        assertThat(tester.reports()).hasSize(1)
    }

    @Test
    fun `Unit, null and value classes pass, however soon they are ready`() {
        for (dispatcher in listOf(EmptyCoroutineContext, Dispatchers.Unconfined, Dispatchers.Default)) {
            runBlocking(dispatcher) {
                assertThat(calls.plain {}).isEqualTo(Unit)
                assertThat(calls.plain<String?> { null }).isNull()
                assertThat(calls.plain { Sku("a") }.code).isEqualTo("a")
                assertThat(calls.disabled { Sku("a") }.code).isEqualTo("a")
                assertThat(calls.result { Result.success("a") }.getOrThrow()).isEqualTo("a")
                assertThat(calls.cachedSku(Sku("a")).code).isEqualTo("a")
                assertThat(calls.transactionalResult { Result.success("a") }.getOrThrow()).isEqualTo("a")
                assertThat(calls.result { Result.success(null) }.getOrThrow()).isNull()
                assertThat(calls.result { delay(1).let { Result.success("a") } }.getOrThrow()).isEqualTo("a")
            }
        }
    }

    @Test
    fun `a default argument does not replace a null`() = test {
        assertThat(calls.echo()).isEqualTo("default")
        assertThat(calls.echo(null)).isNull()
    }

    @Test
    fun `a failed Result is retried, and the caller gets the last`() = test {
        assertThat(calls.result { runCatching { failing(9) } }.exceptionOrNull()).isInstanceOf(IOException::class.java)
        assertThat(calls.blockingResult { runCatching { failing(9) } }.exceptionOrNull()).isInstanceOf(IOException::class.java)
        assertThat(attempts).hasValue(6)
    }

    @Test
    fun `an error status inside a Result is retried`() = test {
        val last = calls.response { Result.success(ResponseEntity.status(if (attempts.incrementAndGet() < 3) 503 else 200).body("")) }

        assertThat(last.getOrThrow().statusCode.value()).isEqualTo(200)
    }

    @Test
    fun `no fallback gets an Error inside a Result`() = test {
        assertThat(calls.recovering { runCatching { failing(9) } }.getOrNull()).isEqualTo("spare")
        assertThat(calls.recovering { runCatching { TODO() } }.exceptionOrNull()).isInstanceOf(NotImplementedError::class.java)
    }

    @Test
    fun `an earlier success does not stand in for work that has no result`() = test {
        var down = false
        val blocking = { runCatching { if (down) throw IOException() } }
        val suspending: Work<Result<Unit>> = { blocking() }
        val entity = { blocking().getOrThrow().let { ResponseEntity.noContent().build<Void>() } }
        val outcomes = listOf(false, true).map {
            down = it
            listOf(calls.delete(suspending), calls.blockingDelete(blocking), runCatching { calls.deleteForEntity(entity) })
                .map(Result<*>::isSuccess)
        }

        assertThat(outcomes).containsExactly(listOf(true, true, true), listOf(false, false, false))
    }

    @Test
    fun `a failed check on another dispatcher does not open the breaker`() = test {
        repeat(12) { assertThat(runCatching { calls.order(0) }.exceptionOrNull()).isInstanceOf(IllegalStateException::class.java) }

        assertThat(guards.get("checked").state()).isEqualTo(GuardState.CLOSED)
    }

    @Test
    fun `failWhen sees the value`() = test {
        assertThat(calls.notBlank { if (attempts.incrementAndGet() < 2) "" else "ok" }).isEqualTo("ok")
        assertThat(calls.blockingResult { Result.success(if (attempts.incrementAndGet() < 4) "" else "ok") }.getOrThrow())
            .isEqualTo("ok")
    }

    @Test
    fun `each attempt has the caller's context, and knows itself after a suspension`() = test {
        val seen = mutableListOf<String>()
        val thread = Thread.currentThread()
        MDC.putCloseable("order", "7").use {
            withContext(CoroutineName("checkout") + ReactorContext(Context.of("tenant", "acme"))) {
                calls.plain {
                    val own = Thread.currentThread() === thread
                    withContext(Dispatchers.IO) {
                        delay(1)
                        val tenant = coroutineContext[ReactorContext]?.context?.get<String>("tenant")
                        val number = guards.currentAttempt().get().number()
                        seen += "$number $own ${coroutineContext[CoroutineName]?.name} $tenant ${MDC.get("order")}"
                    }
                    failing(1)
                }
            }
        }
        assertThat(seen).containsExactly("1 true checkout acme 7", "2 true checkout acme 7")
        assertThat(guards.currentAttempt()).isEmpty()
    }

    @Test
    fun `the guard's timeout cancels the coroutine`() = test {
        assertTimesOut { work -> calls.timed(work) }
    }

    @Test
    fun `a caller's cancellation ends the attempt and frees its key's permit`() = test {
        val started = Job()
        val ended = Job()
        val holder = launch { calls.single("a") { started.complete().let { hang(ended) } } }
        started.join()
        assertThat(runCatching { calls.single("a") { "ok" } }.exceptionOrNull()).isInstanceOf(CallRejectedException::class.java)
        assertThat(calls.single("b") { "ok" }).isEqualTo("ok")
        holder.cancelAndJoin()
        ended.join()
        assertThat(calls.single("a") { "ok" }).isEqualTo("ok")
    }

    @Test
    fun `a caller's own timeout is no failure`() = test {
        assertThat(withTimeoutOrNull(50) { calls.plain { awaitCancellation() } } as Any?).isNull()
        assertThat(tester.reports()).isEmpty()
    }

    @Test
    fun `a timeout inside the function is retried as one`() = test {
        val thrown = runCatching { calls.plain { failing(0).also { withTimeout(1) { awaitCancellation() } } } }
        assertThat(thrown.exceptionOrNull()).isInstanceOf(TimeoutCancellationException::class.java)
        assertThat(attempts).hasValue(3)
        assertThat(tester.reports().map { it.category() }).containsExactly(Category.TIMEOUT)
    }

    @Test
    fun `a twin wins, and the slow attempt is cancelled`() = test {
        val ended = Job()
        assertThat(calls.hedged { if (attempts.incrementAndGet() == 1) hang(ended) else "twin" }).isEqualTo("twin")
        ended.join()
    }

    @Test
    fun `a stale value is found from another coroutine`() = test {
        val work: Work<String> = { if (attempts.incrementAndGet() == 1) "first" else throw IOException("down") }
        calls.stale(work)
        assertThat(async { calls.stale(work) }.await()).isEqualTo("first")
    }

    @Test
    fun `nested guards neither multiply retries nor report twice`() = test {
        val inners: List<Work<Any?>> = listOf(
            { calls.plain { withContext(Dispatchers.Default) { failing(99) } } },
            { calls.blocking { failing(99) } },
            { calls.blocking { runBlocking { calls.plain { failing(99) } } } },
            { calls.stream<String> { emit(failing(99)) }.toList() },
            { calls.result { runCatching { failing(99) } }.getOrThrow() },
        )
        for (inner in inners) {
            attempts.set(0)
            val thrown = runCatching { calls.outer { withContext(Dispatchers.IO) { inner() } } }.exceptionOrNull()
            assertThat(thrown).isInstanceOf(IOException::class.java)
            assertThat(attempts).hasValue(3)
        }
        assertThat(tester.reports().map { it.path().first() }).containsOnly("outer")
    }

    @Test
    fun `an inner call that must not be repeated stops the outer retry`() = test {
        val inners: List<Work<Any>> = listOf(
            { calls.once { "paid" } },
            { calls.blockingOnce { "paid" } },
            { calls.disabled { Sku("paid") } },
            { calls.disabledStream().toList() },
        )
        for (inner in inners) {
            attempts.set(0)
            runCatching { calls.outer { withContext(Dispatchers.IO) { inner() }.let { failing(9) } } }
            assertThat(attempts).hasValue(1)
        }
    }

    @Test
    fun `each attempt has a transaction of its own`() = test {
        transactions.endings.clear()
        val number = calls.transactional { delay(1).let { failing(1) + guards.currentAttempt().get().number() } }
        assertThat(number).isEqualTo("ok2")
        assertThat(calls.transactionalFlow { map { failing(3) } }.toList()).containsExactly("ok")
        assertThat(transactions.endings).containsExactly("rollback", "commit", "rollback", "commit")
    }

    @Test
    fun `the cache keeps answers but no fallback values`() = test {
        val work: Work<String> = { failing(3) }
        assertThat(List(3) { calls.cached(work) }).containsExactly("spare", "ok", "ok")
        assertThat(attempts).hasValue(4)
    }

    @Test
    fun `a controller is guarded`() {
        val page = URI("http://127.0.0.1:${environment.getProperty("local.server.port")}/page")
        assertThat(page.toURL().readText()).isEqualTo("offline after 3")
    }
}

/** On a busy machine the time may be up before the work has begun, and then the call is made again. */
suspend fun assertTimesOut(call: suspend (Work<Unit>) -> Unit) {
    val started = Job()
    val ended = Job()
    while (started.isActive) {
        val thrown = runCatching { call { started.complete().let { hang(ended) } } }
        assertThat(thrown.exceptionOrNull()).isInstanceOf(CallTimeoutException::class.java)
    }
    ended.join()
}

/** Waits to be cancelled, and tells when it was. */
suspend fun hang(ended: CompletableJob): Nothing =
    try {
        awaitCancellation()
    } finally {
        ended.complete()
    }
