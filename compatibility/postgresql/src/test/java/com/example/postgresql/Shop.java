package com.example.postgresql;

import com.zaxxer.hikari.HikariDataSource;
import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import jakarta.persistence.EntityManagerFactory;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.r2dbc.connection.R2dbcTransactionManager;

/** An application with a manager for each stack. Statement caches are off, so that the proxy sees the SQL. */
@Configuration(proxyBeanMethods = false)
@EnableAutoConfiguration
@Import(Orders.class)
class Shop {

    @Bean
    HikariDataSource dataSource(@Value("${proxy.port}") int port) {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl("jdbc:postgresql://127.0.0.1:" + port + "/postgres?sslmode=disable&prepareThreshold=0");
        pool.setUsername("postgres");
        pool.setConnectionTimeout(2500);
        return pool;
    }

    @Bean
    ConnectionFactory connections(@Value("${proxy.port}") int port) {
        return ConnectionFactories.get("r2dbc:pool:postgresql://postgres@127.0.0.1:" + port
                + "/postgres?initialSize=1&maxSize=4&preparedStatementCacheQueries=0");
    }

    @Bean
    JdbcTransactionManager jdbcManager(DataSource source) {
        return new JdbcTransactionManager(source);
    }

    @Bean
    DataSourceTransactionManager dataSourceManager(DataSource source) {
        return new DataSourceTransactionManager(source);
    }

    @Bean
    JpaTransactionManager jpaManager(EntityManagerFactory entities) {
        return new JpaTransactionManager(entities);
    }

    @Bean
    R2dbcTransactionManager r2dbcManager(ConnectionFactory connections) {
        return new R2dbcTransactionManager(connections);
    }
}
