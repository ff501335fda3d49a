package org.biolattice.node;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.testing.Tools;

/** A real nginx before a node, with its default buffers. */
final class Nginx implements Closeable {
    final String url;
    private final Process process;

    Nginx(Path parent, int port, String upstream) throws IOException {
        Path folder = Files.createTempDirectory(parent, "nginx");
        url = "http://127.0.0.1:" + port + "/";
        String scratch = Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
                .map(kind -> kind + "_temp_path " + folder.resolve(kind) + ";")
                .collect(Collectors.joining());
        Files.writeString(folder.resolve("nginx.conf"), """
                daemon off; master_process off; pid %1$s/pid; error_log %1$s/log; events {}
                http { access_log off; %2$s
                  server { listen 127.0.0.1:%3$d;
                    location / { proxy_pass %4$s; proxy_set_header X-Forwarded-Host $http_host; proxy_set_header X-Forwarded-Proto $scheme; } } }
                """.formatted(folder, scratch, port, upstream));
        process = new ProcessBuilder(Tools.find("nginx"), "-e", folder + "/log", "-c", folder + "/nginx.conf")
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("out").toFile())
                .start();
        RunningNode.eventually(() -> Files.exists(folder.resolve("pid")));
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
