package org.biolattice.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A secret, which comes from a file or the environment and never from a flag, where others could see it. */
final class Secret {
    static final String DATABASE_PASSWORD = "BIOLATTICE_DATABASE_PASSWORD";
    static final String OIDC_SECRET = "BIOLATTICE_OIDC_SECRET";

    private Secret() {}

    static Optional<String> read(@Nullable Path file, String variable) throws IOException {
        String secret =
                file == null ? System.getenv(variable) : Files.readString(file).replace("\uFEFF", "");
        if (file != null && secret != null && secret.isBlank()) {
            throw new IOException(file + " is empty");
        }
        return Optional.ofNullable(secret).map(String::strip).filter(text -> !text.isEmpty());
    }
}
