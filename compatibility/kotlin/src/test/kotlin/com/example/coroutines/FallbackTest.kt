package com.example.coroutines

import dev.guarded.Guarded
import java.io.File
import java.io.IOException
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.Deferred
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.MutableStateFlow
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.springframework.beans.factory.annotation.Autowired
import org.springframework.stereotype.Component

private fun down(): Nothing = throw IOException("down")

@Component
class Fallbacks {
    @Guarded(fallback = "name")
    suspend fun suspending(sku: String): String = down()

    @Guarded(fallback = "name")
    fun stream(sku: String): Flow<String> = flow { down() }

    @Guarded(fallback = "name")
    fun deferred(sku: String): Deferred<String> = down()

    private suspend fun name(sku: String, error: IOException): String {
        delay(1)
        return "$sku ${error.message} ${currentCoroutineContext()[CoroutineName]?.name}"
    }

    @Guarded(fallback = "elements")
    fun listed(): Flow<String> = down()

    fun elements() = listOf("a", "b")

    @Guarded(fallback = "otherFlow")
    suspend fun flowing(): Flow<String> = down()

    fun otherFlow() = flowOf("a", "b")

    @Guarded(fallback = "otherDeferred")
    fun later(): Deferred<String> = down()

    fun otherDeferred() = CompletableDeferred("a")

    @Guarded(fallback = "same")
    fun blockingSku(sku: Sku): Sku = down()

    @Guarded(fallback = "same")
    suspend fun sku(sku: Sku): Sku = down()

    internal fun same(sku: Sku) = sku

    @Guarded(fallback = "zero")
    suspend fun count(): Count = down()

    fun zero() = Count(0)

    @Guarded(fallback = "success")
    suspend fun result(): Result<String> = runCatching { down() }

    fun success(error: IOException) = Result.success("${error.message}")

    @Guarded(fallback = "none")
    fun nullable(): String? = down()

    @Guarded(fallback = "none")
    suspend fun suspendingNullable(): Sku? = down()

    fun none() = null

    @Guarded(fallback = "refuse")
    fun number(): Int = down()

    @Guarded(fallback = "refuse")
    suspend fun suspendingNumber(): Int = down()

    fun refuse(): Nothing = throw UnsupportedOperationException()

    @Guarded(fallback = "pairs")
    fun map(): Map<String, Any> = down()

    @Guarded(fallback = "pairs")
    suspend fun suspendingMap(): Map<String, Any> = down()

    fun pairs() = mapOf("a" to "b")

    @Guarded(fallback = "noneLater")
    suspend fun nullableLater(): String? = down()

    suspend fun noneLater() = null

    @Guarded(fallback = "refuseLater")
    suspend fun refusedLater(): String = down()

    suspend fun refuseLater(): Nothing = throw UnsupportedOperationException()

    @Guarded(fallback = "overloaded")
    fun byText(text: String): String = down()

    @Guarded(fallback = "overloaded")
    suspend fun bySku(sku: Sku): String = down()

    fun overloaded(text: String) = "text"

    fun overloaded(sku: Sku) = "sku"

    @Guarded(fallback = "ignore")
    suspend fun unit(): Unit = down()

    fun ignore() {}

    @Guarded(silent = true)
    suspend fun silent(): List<String> = down()

    @Guarded(silent = true)
    fun silentFlow(): Flow<String> = down()
}

@Component
@Guarded("whole", fallback = "spare")
class Whole {
    val state = MutableStateFlow("idle")

    suspend fun stateOnceReady() = state

    suspend fun suspending(): String = down()

    fun blocking(): String = down()

    internal fun spare() = "spare"
}

class FallbackTest : ApplicationTest() {
    @Autowired lateinit var bean: Fallbacks

    @Autowired lateinit var whole: Whole

    @Autowired lateinit var inventory: Inventory

    @Test
    fun `a suspend fallback runs in the caller's context`() = runBlocking<Unit>(CoroutineName("caller")) {
        assertThat(bean.suspending("a")).isEqualTo("a down caller")
        assertThat(bean.stream("a").toList()).containsExactly("a down caller")
        assertThat(bean.deferred("a").await()).isEqualTo("a down null")
    }

    @Test
    fun `a fallback gives the same type or its elements`() = test {
        assertThat(bean.listed().toList()).containsExactly("a", "b")
        assertThat(bean.flowing().toList()).containsExactly("a", "b")
        assertThat(bean.later().await()).isEqualTo("a")
    }

    @Test
    fun `a fallback takes and returns value classes`() = test {
        assertThat(bean.blockingSku(Sku("a")).code).isEqualTo("a")
        assertThat(bean.sku(Sku("a")).code).isEqualTo("a")
        assertThat(bean.count().number).isZero()
        assertThat(bean.result().getOrThrow()).isEqualTo("down")
        assertThat(tester.reports().map { it.guard() }).contains("fallbacks-sku")
    }

    @Test
    fun `a fallback returns null, Nothing, Unit or a narrower map`() = test {
        assertThat(bean.nullable()).isNull()
        assertThat(bean.suspendingNullable()).isNull()
        assertThat(runCatching { bean.number() }.exceptionOrNull()).isInstanceOf(UnsupportedOperationException::class.java)
        assertThat(runCatching { bean.suspendingNumber() }.exceptionOrNull())
            .isInstanceOf(UnsupportedOperationException::class.java)
        assertThat(bean.map()).containsEntry("a", "b")
        assertThat(bean.suspendingMap()).containsEntry("a", "b")
        assertThat(bean.unit()).isEqualTo(Unit)
    }

    @Test
    fun `a suspend fallback returns null or Nothing`() = test {
        assertThat(bean.nullableLater()).isNull()
        assertThat(runCatching { bean.refusedLater() }.exceptionOrNull()).isInstanceOf(UnsupportedOperationException::class.java)
    }

    @Test
    fun `a value class tells overloads apart`() = test {
        assertThat(listOf(bean.byText("a"), bean.bySku(Sku("a")))).containsExactly("text", "sku")
    }

    @Test
    fun `silent gives an empty value`() = test {
        assertThat(bean.silent()).isEmpty()
        assertThat(bean.silentFlow().toList()).isEmpty()
    }

    @Test
    fun `an annotation on the class covers suspend functions`() = test {
        assertThat(listOf(whole.suspending(), whole.blocking())).containsOnly("spare")
        assertThat(whole.state.value).isEqualTo("idle")
    }

    @Test
    fun `the manual's example works as it is printed`() = test {
        assertThat(inventory.stock("kettle")).isEqualTo(Stock.UNKNOWN)
        val printed = File("../../docs/kotlin.md").readText().substringAfter("```kotlin\n").substringBefore("```")
        assertThat(File("src/test/kotlin/com/example/coroutines/Inventory.kt").readText()).contains(printed)
    }
}
