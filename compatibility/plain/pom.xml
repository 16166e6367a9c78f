<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>com.example</groupId>
    <artifactId>compatibility</artifactId>
    <version>1</version>
  </parent>

  <artifactId>plain</artifactId>
  <description>The starter alone.</description>

  <properties>
    <left.out>**/FrameworkRetryTest.java</left.out>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.guarded</groupId>
      <artifactId>${starter}</artifactId>
      <version>${guarded.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-test</artifactId>
      <scope>test</scope>
      <exclusions>
        <!-- PlainTest checks that the starter does not bring it. -->
        <exclusion>
          <groupId>org.springframework</groupId>
          <artifactId>spring-test</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <testExcludes>
            <testExclude>${left.out}</testExclude>
          </testExcludes>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Spring Framework has had a @Retryable since version 7. -->
    <profile>
      <id>boot4</id>
      <properties>
        <left.out>none</left.out>
      </properties>
    </profile>
  </profiles>
</project>
