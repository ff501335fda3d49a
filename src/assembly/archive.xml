<?xml version="1.0" encoding="UTF-8"?>
<!-- The program for one platform. It needs only a Java runtime. -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>archive</id>
  <formats>
    <format>zip</format>
  </formats>
  <baseDirectory>biolattice-${project.version}</baseDirectory>
  <files>
    <file>
      <source>biolattice</source>
      <fileMode>0755</fileMode>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${project.build.directory}/quarkus-app</directory>
      <outputDirectory>lib</outputDirectory>
    </fileSet>
    <fileSet>
      <directory>${project.basedir}</directory>
      <includes>
        <include>README.md</include>
        <include>LICENSE</include>
        <include>config/example.properties</include>
        <include>config/hospital.properties</include>
        <include>config/training.properties</include>
        <include>datasets/README.md</include>
        <include>docs/**</include>
        <include>deploy/biolattice.service</include>
        <include>deploy/grafana/**</include>
        <include>deploy/prometheus/**</include>
      </includes>
    </fileSet>
  </fileSets>
</assembly>
