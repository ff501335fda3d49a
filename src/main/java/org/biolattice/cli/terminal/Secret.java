package org.biolattice.cli.terminal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A secret, which comes from a file or the environment and never from a flag, where others could see it. */
public final class Secret {
    public static final String DATABASE_PASSWORD = "BIOLATTICE_DATABASE_PASSWORD";
    public static final String OIDC_SECRET = "BIOLATTICE_OIDC_SECRET";

    private Secret() {}

    public static Optional<String> read(@Nullable Path file, String variable) throws IOException {
        String secret =
                file == null ? System.getenv(variable) : Files.readString(file).replace("\uFEFF", "");
        if (file != null && secret != null && secret.isBlank()) {
            throw new IOException(file + " is empty");
        }
        return Optional.ofNullable(secret).map(String::strip).filter(text -> !text.isEmpty());
    }
}
