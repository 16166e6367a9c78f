package com.example.coroutines

import dev.guarded.Guarded
import java.io.IOException
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.withContext
import org.springframework.http.ResponseEntity
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.FlowCollector
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import org.springframework.cache.annotation.Cacheable
import org.springframework.stereotype.Component
import org.springframework.transaction.annotation.Transactional

typealias Work<T> = suspend () -> T

/** Each function runs the work that a test hands it. */
@Component
class Calls {
    @Guarded("plain")
    suspend fun <T> plain(work: Work<T>): T = work()

    @Guarded("outer")
    suspend fun <T> outer(work: Work<T>): T = work()

    @Guarded("timed")
    suspend fun timed(work: Work<Unit>) = work()

    @Guarded("single", key = "#tenant")
    suspend fun single(tenant: String, work: Work<String>) = work()

    @Guarded("hedged")
    suspend fun hedged(work: Work<String>) = work()

    @Guarded("stale")
    suspend fun stale(work: Work<String>) = work()

    @Guarded("blank", failWhen = "#result.blank")
    suspend fun notBlank(work: Work<String>) = work()

    @Guarded("once", idempotent = false)
    suspend fun once(work: Work<String>) = work()

    @Guarded("disabled", idempotent = false)
    suspend fun disabled(work: Work<Sku>) = work()

    @Guarded("defaults")
    suspend fun echo(text: String? = "default") = text

    @Guarded("result")
    suspend fun result(work: Work<Result<String?>>) = work()

    @Guarded("result", failWhen = "#result == ''")
    fun blockingResult(work: () -> Result<String>) = work()

    @Guarded("result")
    suspend fun response(work: Work<Result<ResponseEntity<String>>>) = work()

    @Guarded("stale")
    suspend fun delete(work: Work<Result<Unit>>) = work()

    @Guarded("stale")
    fun blockingDelete(work: () -> Result<Unit>) = work()

    @Guarded("stale")
    fun deleteForEntity(work: () -> ResponseEntity<Void>) = work()

    @Guarded("result", fallback = "spareResult")
    suspend fun recovering(work: Work<Result<String>>) = work()

    fun spareResult() = Result.success("spare")

    @Guarded("checked")
    suspend fun order(quantity: Int) = withContext(Dispatchers.IO) { check(quantity > 0) }

    @Guarded("blocking")
    fun <T> blocking(work: () -> T): T = work()

    @Guarded("blocking", idempotent = false)
    fun blockingOnce(work: () -> String) = work()

    @Guarded("transaction")
    @Transactional(rollbackFor = [IOException::class])
    suspend fun transactional(work: Work<String>) = work()

    @Guarded("transaction")
    @Transactional(rollbackFor = [IOException::class])
    fun transactionalFlow(flow: Flow<String>.() -> Flow<String>) = flowOf("a").flow()

    @Guarded("transaction")
    @Transactional
    suspend fun transactionalResult(work: Work<Result<String>>) = work()

    @Guarded("cached")
    @Cacheable("skus")
    suspend fun cachedSku(sku: Sku) = sku

    @Guarded("upload")
    suspend fun upload(parts: Flow<String>, work: Work<String>) = parts.toList().let { work() }

    @Guarded("cached", fallback = "spare")
    @Cacheable("suspending")
    suspend fun cached(work: Work<String>) = work()

    @Guarded("cached", fallback = "spare")
    @Cacheable("flows")
    fun cachedFlow(work: Work<String>) = flow { emit(work()) }

    @Guarded("cached", fallback = "spare")
    @Cacheable("deferreds")
    fun cachedDeferred(work: () -> Deferred<String>) = work()

    @Guarded("stream")
    fun <T> stream(work: suspend FlowCollector<T>.() -> Unit): Flow<T> = flow(work)

    @Guarded("stream")
    suspend fun suspendingStream(work: suspend FlowCollector<String>.() -> Unit) = flow(work)

    @Guarded("timed")
    fun timedStream(work: suspend FlowCollector<String>.() -> Unit) = flow(work)

    @Guarded("disabled", idempotent = false)
    fun disabledStream() = flowOf("a")

    @Guarded("deferred")
    fun deferred(work: () -> Deferred<String>) = work()

    fun spare() = "spare"
}
