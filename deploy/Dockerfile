# From the project's root: docker build -f deploy/Dockerfile -t biolattice .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY pom.xml ./
COPY .mvn .mvn
COPY src/main src/main
RUN --mount=type=cache,target=/root/.m2 mvn --batch-mode -Dmaven.test.skip=true -Dassembly.skipAssembly package

FROM eclipse-temurin:17-jre-jammy
RUN useradd --uid 10001 --user-group --create-home biolattice && install -d -o biolattice -g biolattice /data
COPY --from=build /source/target/quarkus-app /opt/biolattice/lib
COPY biolattice /opt/biolattice/
COPY src/main/jvm /opt/biolattice/lib
USER 10001:10001
ENV PATH=/opt/biolattice:$PATH BIOLATTICE_DATA_DIR=/data BIOLATTICE_HOST=0.0.0.0 BIOLATTICE_HTTP_HOST=0.0.0.0
VOLUME /data
EXPOSE 11112 8080
ENTRYPOINT ["biolattice"]
CMD ["serve"]
