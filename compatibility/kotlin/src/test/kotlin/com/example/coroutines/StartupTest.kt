package com.example.coroutines

import dev.guarded.Guarded
import java.io.File
import java.io.FileNotFoundException
import java.net.URLClassLoader
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.extension.ExtendWith
import org.junit.jupiter.params.ParameterizedTest
import org.junit.jupiter.params.provider.ValueSource
import org.springframework.boot.WebApplicationType
import org.springframework.boot.autoconfigure.EnableAutoConfiguration
import org.springframework.boot.builder.SpringApplicationBuilder
import org.springframework.boot.test.system.CapturedOutput
import org.springframework.boot.test.system.OutputCaptureExtension
import org.springframework.stereotype.Component

@EnableAutoConfiguration
class Bare

interface Prices {
    @Guarded("prices")
    suspend fun price(work: Work<Sku>): Sku
}

class ListPrices : Prices {
    override suspend fun price(work: Work<Sku>) = work()
}

@Component
class Doubtful {
    @Guarded(silent = true)
    fun text(): String = ""

    @Guarded(silent = true)
    suspend fun number(): Int = 0

    @Guarded(silent = true)
    suspend fun nullable(): String? = null

    @Guarded(fallback = "none")
    suspend fun name(): String = ""

    fun none() = null

    @Guarded
    fun lazily() = sequenceOf(1)

    suspend fun twice() = number() + 1
}

private fun start(vararg beans: Class<*>) =
    SpringApplicationBuilder(Bare::class.java, *beans)
        .web(WebApplicationType.NONE)
        .registerShutdownHook(false)
        .run("--spring.aop.proxy-target-class=false")

/** Is run by a class loader that lacks a library. */
class Start : Runnable {
    override fun run() = start(Doubtful::class.java).close()
}

@ExtendWith(OutputCaptureExtension::class)
class StartupTest {
    @Test
    fun `start-up warns of what will surprise, and an interface's proxy works`(log: CapturedOutput) {
        start(Doubtful::class.java, ListPrices::class.java).use { context ->
            assertThat(log.lines().filter { "It is silent" in it }.map { it.substringAfter("Doubtful.").substringBefore("(") })
                .containsExactlyInAnyOrder("text", "number")
            assertThat(log.all).contains("It returns a Sequence", "Doubtful.twice (", "calls Doubtful.number on 'this'")
            assertThat(log.all).containsOnlyOnce("Its fallback 'none' may return null")
            assertThat(log.all).containsPattern("number.Continuation. .StartupTest.kt:[0-9]+")
            val prices = context.getBean(Prices::class.java)
            runBlocking(Dispatchers.Unconfined) {
                assertThat(prices.price { Sku("a") }.code).isEqualTo("a")
                assertThat(runCatching { prices.price { throw FileNotFoundException() } }.exceptionOrNull())
                    .isInstanceOf(FileNotFoundException::class.java)
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = ["kotlinx-coroutines-reactor", "kotlin-reflect"])
    fun `a missing library is named`(artifact: String) {
        val rest = System.getProperty("java.class.path").split(File.pathSeparator).map(::File)
            .filterNot { it.name.startsWith(artifact) }
        val thread = Thread.currentThread()
        val own = thread.contextClassLoader
        URLClassLoader(rest.map { it.toURI().toURL() }.toTypedArray(), ClassLoader.getPlatformClassLoader()).use { loader ->
            thread.contextClassLoader = loader
            val thrown = runCatching { (loader.loadClass(Start::class.java.name).getConstructor().newInstance() as Runnable).run() }
            thread.contextClassLoader = own
            assertThat(thrown.exceptionOrNull()).hasStackTraceContaining(":$artifact to the dependencies")
        }
    }
}
