<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%d{HH:mm:ss.SSS} %level %logger{0}: %msg%n</pattern>
    </encoder>
  </appender>
  <!-- It logs an error whenever a peer has closed first. -->
  <logger name="org.jgroups.protocols.TCP" level="OFF"/>
  <root level="${hasse.log:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
