package com.example.sdks;

import static com.example.loopback.Verdicts.categoryOf;
import static com.example.loopback.Verdicts.verdictOn;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.config.DefaultDriverOption;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.example.loopback.LoopbackServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServer;
import com.unboundid.ldap.listener.InMemoryDirectoryServerConfig;
import com.unboundid.ldap.listener.InMemoryListenerConfig;
import dev.guarded.Category;
import dev.guarded.Classification;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.Semaphore;
import org.jooq.CloseableDSLContext;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.neo4j.driver.AuthTokens;
import org.neo4j.driver.Config;
import org.neo4j.driver.Driver;
import org.neo4j.driver.GraphDatabase;
import org.neo4j.driver.async.AsyncSession;
import org.neo4j.driver.exceptions.ServiceUnavailableException;
import org.springframework.ldap.core.DirContextAdapter;
import org.springframework.ldap.core.LdapTemplate;
import org.springframework.ldap.core.support.LdapContextSource;

/** Store clients that have no rule of their own. */
class StoresTest {

    private static final String BASE = "dc=example";
    private static final String ADMIN = "cn=admin";

    @Test
    void jooqsMissingRowIsTheCallersMistake() {
        try (CloseableDSLContext sql = DSL.using("jdbc:h2:mem:")) {
            sql.execute("create table stock (sku int primary key)");

            assertThat(categoryOf(() -> sql.fetchSingle("select * from stock"))).isEqualTo(Category.CLIENT);
        }
    }

    @Test
    void springLdapsErrorsGoByTheirNames() throws Exception {
        InMemoryDirectoryServerConfig config = new InMemoryDirectoryServerConfig(BASE);
        config.addAdditionalBindCredentials(ADMIN, "dummy");
        config.setListenerConfigs(
                InMemoryListenerConfig.createLDAPConfig("ldap", InetAddress.getByName(LoopbackServer.HOST), 0, null));
        try (InMemoryDirectoryServer server = new InMemoryDirectoryServer(config)) {
            server.startListening();
            LdapTemplate ldap = ldap(server.getListenPort(), "dummy");
            DirContextAdapter base = new DirContextAdapter(BASE);
            base.setAttributeValue("objectClass", "domain");
            ldap.bind(base);

            assertThat(categoryOf(() -> ldap.lookup("cn=nobody," + BASE))).isEqualTo(Category.CLIENT);
            assertThat(categoryOf(() -> ldap.bind(BASE, null, base.getAttributes())))
                    .isEqualTo(Category.CLIENT);
            assertThat(categoryOf(() -> ldap(server.getListenPort(), "wrong").lookup(BASE)))
                    .isEqualTo(Category.PERMISSION);
        }
    }

    @Test
    void anAbsentDirectoryIsANetworkFailure() throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            assertThat(categoryOf(() -> ldap(absent.getLocalPort(), "dummy").lookup(BASE)))
                    .isEqualTo(Category.NETWORK);
        }
    }

    @Test
    void soIsAnAbsentNeo4jWhichProvesNothing() throws IOException {
        try (Socket absent = LoopbackServer.refusing();
                Driver driver = neo4j("bolt", absent.getLocalPort(), Config.builder())) {
            assertThat(verdictOn(() -> driver.session().run("RETURN 1")).classification())
                    .isEqualTo(Classification.of(Category.NETWORK));
        }
    }

    @Test
    void aNeo4jClusterWithNoRouterIsUnavailable() throws IOException {
        try (Socket absent = LoopbackServer.refusing();
                Driver driver = neo4j("neo4j", absent.getLocalPort(), Config.builder())) {
            assertThat(categoryOf(() -> driver.session().run("RETURN 1"))).isEqualTo(Category.UNAVAILABLE);
        }
    }

    @Test
    void soIsACassandraClusterWithNoNode() throws IOException {
        try (Socket absent = LoopbackServer.refusing()) {
            var session = CqlSession.builder()
                    .addContactPoint(new InetSocketAddress(LoopbackServer.HOST, absent.getLocalPort()))
                    .withLocalDatacenter("dummy")
                    .withConfigLoader(DriverConfigLoader.programmaticBuilder()
                            .withInt(DefaultDriverOption.NETTY_IO_SHUTDOWN_QUIET_PERIOD, 0)
                            .withInt(DefaultDriverOption.NETTY_ADMIN_SHUTDOWN_QUIET_PERIOD, 0)
                            .build());

            assertThat(categoryOf(session::build)).isEqualTo(Category.UNAVAILABLE);
        }
    }

    @Test
    void neo4jRepeatsATransactionFunctionUnlessItHasNoTimeTo() throws Exception {
        Semaphore connections = new Semaphore(0);
        try (LoopbackServer cutting = new LoopbackServer((in, out) -> connections.release());
                Driver once = neo4j("bolt", cutting.port(), Config.builder().withMaxTransactionRetryTime(0, SECONDS));
                Driver byDefault = neo4j("bolt", cutting.port(), Config.builder())) {
            assertThatThrownBy(() -> once.session()
                            .executeWrite(
                                    transaction -> transaction.run("CREATE ()").consume()))
                    .isInstanceOf(ServiceUnavailableException.class);
            assertThat(connections.drainPermits()).isEqualTo(1);

            byDefault.session(AsyncSession.class).executeWriteAsync(transaction -> transaction.runAsync("CREATE ()"));
            assertThat(connections.tryAcquire(2, 30, SECONDS)).isTrue();
        }
    }

    private static LdapTemplate ldap(int port, String password) {
        LdapContextSource source = new LdapContextSource();
        source.setUrl("ldap://" + LoopbackServer.HOST + ":" + port);
        source.setUserDn(ADMIN);
        source.setPassword(password);
        source.afterPropertiesSet();
        return new LdapTemplate(source);
    }

    private static Driver neo4j(String scheme, int port, Config.ConfigBuilder config) {
        return GraphDatabase.driver(
                scheme + "://" + LoopbackServer.HOST + ":" + port,
                AuthTokens.basic("dummy", "dummy"),
                config.withTelemetryDisabled(true).build());
    }
}
