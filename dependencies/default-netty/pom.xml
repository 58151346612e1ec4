<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.hasse</groupId>
    <artifactId>hasse-parent</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>default-netty</artifactId>
  <description>Brings Netty to an application that has none.</description>

  <properties>
    <no.public.api>true</no.public.api>
  </properties>

  <!--
    Maven takes each jar's version from its nearest declaration, and from the first of two equally near. If
    transport-netty named Netty itself, an application on Vert.x 4 would get our netty-handler 4.2 beside its own
    netty-common 4.1. This module and the next put ours four steps from the application, so that a Netty of its own, up to
    three steps away, wins as a whole.
  -->
  <dependencies>
    <dependency>
      <groupId>dev.hasse</groupId>
      <artifactId>default-netty-jars</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- An empty jar rather than a pom, which tools would pass to the module path and javac would refuse. -->
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Automatic-Module-Name>dev.hasse.defaults.netty</Automatic-Module-Name>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
