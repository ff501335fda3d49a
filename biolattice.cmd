@echo off
rem Runs Bio-Lattice on Windows. In a clone it first builds it if it is new; after a change, run "mvn package -DskipTests".
rem JAVA_HOME chooses the JDK, and JAVA_OPTS its options, such as -Xmx1g.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
"%JAVA%" -version >nul 2>&1
if errorlevel 1 goto nojava

set "JAR=%~dp0lib\quarkus-run.jar"
if not exist "%~dp0pom.xml" goto run
set "JAR=%~dp0target\quarkus-app\quarkus-run.jar"
if exist "%JAR%" goto run
>&2 echo Building Bio-Lattice. The first build downloads its libraries and takes a few minutes.
call mvn --batch-mode --quiet --file "%~dp0pom.xml" -Dmaven.test.skip=true -Dassembly.skipAssembly package 1>&2
if errorlevel 1 goto nobuild

:run
if not defined TF_CPP_MIN_LOG_LEVEL set "TF_CPP_MIN_LOG_LEVEL=2"
if not defined TF_ENABLE_ONEDNN_OPTS set "TF_ENABLE_ONEDNN_OPTS=1"
"%JAVA%" --enable-native-access=ALL-UNNAMED -Dsun.misc.unsafe.memory.access=allow %JAVA_OPTS% -jar "%JAR%" %*
exit /b %errorlevel%

:nojava
>&2 echo biolattice: Java 17 or later is needed, but java was not found
exit /b 1

:nobuild
>&2 echo biolattice: the build failed; it needs Maven 3.8 or later
exit /b 1
