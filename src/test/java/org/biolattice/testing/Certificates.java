package org.biolattice.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** An authority with certificates for the node and a peer, and a stranger's that it did not sign. */
public final class Certificates {
    private final Path folder;

    public Certificates(Path folder) throws IOException, InterruptedException {
        this.folder = folder;
        make("authority");
        make("stranger");
        for (String name : List.of("node", "peer")) {
            make(
                    name,
                    "-CA",
                    certificate("authority"),
                    "-CAkey",
                    key("authority"),
                    "-addext",
                    "basicConstraints=CA:FALSE");
        }
    }

    public Path certificate(String name) {
        return folder.resolve(name + ".pem");
    }

    public Path key(String name) {
        return folder.resolve(name + ".key");
    }

    /** DCMTK's options to speak TLS as that party. */
    public Stream<Object> dcmtkAs(String name) {
        return Stream.of("+tls", key(name), certificate(name), "+cf", certificate("authority"));
    }

    private void make(String name, Object... more) throws IOException, InterruptedException {
        Tools.run(
                        "openssl",
                        Stream.concat(
                                        Stream.of(
                                                "req",
                                                "-x509",
                                                "-newkey",
                                                "rsa:2048",
                                                "-nodes",
                                                "-days",
                                                2,
                                                "-subj",
                                                "/CN=" + name,
                                                "-addext",
                                                "subjectAltName=IP:127.0.0.1",
                                                "-keyout",
                                                key(name),
                                                "-out",
                                                certificate(name)),
                                        Arrays.stream(more))
                                .toArray())
                .succeeded();
    }
}
