<configuration>
  <!-- Log lines are written, as in a real service, but not between the results. -->
  <appender name="file" class="ch.qos.logback.core.FileAppender">
    <file>${java.io.tmpdir}/guarded-benchmarks.log</file>
    <append>false</append>
    <encoder>
      <pattern>%d %level %logger %msg%n</pattern>
    </encoder>
  </appender>
  <root level="INFO">
    <appender-ref ref="file"/>
  </root>
</configuration>
