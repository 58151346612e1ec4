<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hasse</groupId>
    <artifactId>hasse-parent</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>causal-services</artifactId>
  <description>Topics, agreed order and resumable feeds on one causal stream.</description>

  <properties>
    <!-- Generated code does not run on a runtime older than its protoc. -->
    <protoc.version>3.25.0</protoc.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.hasse</groupId>
      <artifactId>causal-delivery</artifactId>
    </dependency>
    <!-- Compiled against 4, the classes would not load on 3. At run time, causal-delivery brings it. -->
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
      <version>3.25.5</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.hasse</groupId>
      <artifactId>fault-injection</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>dev.hasse</groupId>
      <artifactId>transport-netty</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>io.github.ascopes</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
        <version>3.10.3</version>
        <configuration>
          <protocVersion>${protoc.version}</protocVersion>
          <sourceDirectories>
            <sourceDirectory>src/main/proto</sourceDirectory>
          </sourceDirectories>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>generate</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The last release has no such module to compare with. -->
    <profile>
      <id>japicmp</id>
      <activation>
        <property>
          <name>baseline</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <groupId>com.github.siom79.japicmp</groupId>
            <artifactId>japicmp-maven-plugin</artifactId>
            <configuration>
              <skip>true</skip>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
