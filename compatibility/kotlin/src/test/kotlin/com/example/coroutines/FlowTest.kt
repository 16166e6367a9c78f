package com.example.coroutines

import java.io.IOException
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.async
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.flow.flowOf
import kotlinx.coroutines.flow.single
import kotlinx.coroutines.flow.take
import kotlinx.coroutines.flow.toList
import kotlinx.coroutines.supervisorScope
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test

class FlowTest : ApplicationTest() {
    @Test
    fun `each collection is a call, in the collector's context`() = test {
        val flow = calls.stream<String?> {
            failing(1)
            delay(1)
            emit("${currentCoroutineContext()[CoroutineName]?.name} ${guards.currentAttempt().get().number()}")
            emit(null)
        }
        assertThat(withContext(CoroutineName("a")) { flow.toList() }).containsExactly("a 2", null)
        assertThat(withContext(CoroutineName("b")) { flow.toList() }).containsExactly("b 1", null)
    }

    @Test
    fun `a flow that has emitted is not retried`() = test {
        val seen = mutableListOf<String>()
        val thrown = runCatching { calls.stream<String> { emit("a").also { failing(9) } }.toList(seen) }
        assertThat(thrown.exceptionOrNull()).isInstanceOf(IOException::class.java)
        assertThat(seen).containsExactly("a")
        assertThat(attempts).hasValue(1)
    }

    @Test
    fun `a flow does not run ahead of its collector`() = test {
        assertThat(calls.stream<Int> { while (true) emit(attempts.incrementAndGet()) }.take(2).toList()).containsExactly(1, 2)
        assertThat(attempts).hasValue(2)
    }

    @Test
    fun `the guard's timeout cancels a flow`() = test {
        assertTimesOut { work -> calls.timedStream { work() }.toList() }
    }

    @Test
    fun `a flow that is an argument is not collected twice`() = test {
        runCatching { calls.upload(flowOf("a")) { failing(9) } }
        assertThat(attempts).hasValue(1)
    }

    @Test
    fun `a suspend function's flow is retried`() = test {
        val flow = calls.suspendingStream { emit(failing(2) + guards.currentAttempt().get().number()) }
        assertThat(flow.toList()).containsExactly("ok3")
    }

    @Test
    fun `a deferred is retried, and cancelled with the call`() = test {
        supervisorScope {
            assertThat(calls.deferred { async { failing(2) } }.await()).isEqualTo("ok")
        }
        val work = CompletableDeferred<String>()
        calls.deferred { work }.cancel()
        assertThat(work.isCancelled).isTrue()
    }

    @Test
    fun `the cache keeps no fallback of a flow`() = test {
        val work: Work<String> = { failing(3) }
        assertThat(List(3) { calls.cachedFlow(work).single() }).containsExactly("spare", "ok", "ok")
        assertThat(attempts).hasValue(4)
    }

    @Test
    fun `the cache keeps no fallback of a deferred`() = test {
        supervisorScope {
            val work = { async { failing(3) } }
            assertThat(List(3) { calls.cachedDeferred(work).await() }).containsExactly("spare", "ok", "ok")
        }
        assertThat(attempts).hasValue(4)
    }
}
