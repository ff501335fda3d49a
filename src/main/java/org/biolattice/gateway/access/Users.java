package org.biolattice.gateway.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import at.favre.lib.crypto.bcrypt.BCrypt;
import at.favre.lib.crypto.bcrypt.LongPasswordStrategies;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.biolattice.files.Digests;
import org.biolattice.files.TextFiles;
import org.jboss.logging.Logger;

/** A small site's users, from a file of {@code name:role:password} lines. A password may be a bcrypt hash. */
public final class Users {
    private static final Logger LOG = Logger.getLogger(Users.class);
    private static final int COST = 10;
    private static final Pattern HASH = Pattern.compile("\\$2[aby]\\$\\d\\d\\$[./A-Za-z0-9]{53}");

    record User(String name, Role role) {}

    private record Entry(User user, String password) {}

    private final Map<String, Entry> entries = new HashMap<>();

    /** bcrypt is slow on purpose and a viewer makes thousands of requests, so credentials that passed are remembered. */
    private final Map<String, User> passed = new ConcurrentHashMap<>();

    private final byte[] salt = UUID.randomUUID().toString().getBytes(UTF_8);

    private Users() {}

    /** Throws at the first fault. */
    public static Users read(Path file) throws IOException {
        List<String> faults = new ArrayList<>();
        Users users = read(file, faults::add);
        if (!faults.isEmpty()) {
            throw new IOException(faults.get(0));
        }
        return users;
    }

    /** For a running node. A faulty line admits nobody and the others count, so that a typo cannot keep a removed user in. */
    public static Users readSoundLines(Path file) throws IOException {
        return read(file, fault -> LOG.warnf("%s; only the file's sound lines count", fault));
    }

    /** No fault quotes a line, since it holds a password. */
    private static Users read(Path file, Consumer<String> faults) throws IOException {
        var users = new Users();
        Set<String> listed = new HashSet<>();
        List<String> lines = TextFiles.read(file).lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            if (lines.get(i).isEmpty() || lines.get(i).startsWith("#")) {
                continue;
            }
            String[] parts =
                    Arrays.stream(lines.get(i).split(":", 3)).map(String::strip).toArray(String[]::new);
            Optional<Role> role = parts.length == 3 ? Role.named(parts[1].toLowerCase(Locale.ROOT)) : Optional.empty();
            String where = file + ", line " + (i + 1) + ": ";
            if (role.isEmpty() || parts[0].isEmpty() || parts[2].isEmpty()) {
                faults.accept(where + "expected name:role:password, with the role monitor, viewer, editor or admin");
            } else if (parts[2].matches("\\$(2[aby]|apr1|[156])\\$.*")
                    && !HASH.matcher(parts[2]).matches()) {
                faults.accept(where + "the hash is not a whole bcrypt hash; make one with 'biolattice user'");
            } else if (!listed.add(parts[0])) {
                users.entries.remove(parts[0]);
                faults.accept(where + "this user is listed twice");
            } else {
                users.entries.put(parts[0], new Entry(new User(parts[0], role.get()), parts[2]));
            }
        }
        if (users.entries.isEmpty()) {
            faults.accept(file + " lists no users");
        }
        return users;
    }

    /** A line for the file, with the password hashed. */
    public static String line(String name, Role role, String password) {
        if (!name.matches("[^:#\\s]+") || password.isEmpty() || password.getBytes(UTF_8).length > 71) {
            throw new IllegalArgumentException("a name has no colon, # or space, and a password has 1 to 71 bytes");
        }
        return name + ":" + role.label() + ":" + BCrypt.withDefaults().hashToString(COST, password.toCharArray());
    }

    /** Takes the {@code name:password} of a Basic header, and answers at once. */
    Optional<User> remembered(String credentials) {
        return Optional.ofNullable(passed.get(digest(credentials)));
    }

    /** May take a tenth of a second. */
    Optional<User> verify(String credentials) {
        String[] parts = credentials.split(":", 2);
        if (entries.isEmpty()) {
            return Optional.empty();
        }
        // An unknown name takes as long as a known one.
        Entry entry = entries.getOrDefault(parts[0], entries.values().iterator().next());
        String password = parts.length == 2 ? parts[1] : "";
        boolean right = HASH.matcher(entry.password()).matches()
                ? password.getBytes(UTF_8).length <= 72
                        && BCrypt.verifyer(null, LongPasswordStrategies.none())
                                .verify(password.toCharArray(), entry.password())
                                .verified
                : digest(password).equals(digest(entry.password()));
        if (!right || !entry.user().name().equals(parts[0])) {
            return Optional.empty();
        }
        passed.put(digest(credentials), entry.user());
        return Optional.of(entry.user());
    }

    /** Salted, so that comparing two digests tells nothing of a secret by its timing. */
    private String digest(String secret) {
        MessageDigest sha = Digests.newSha256();
        sha.update(salt);
        return HexFormat.of().formatHex(sha.digest(secret.getBytes(UTF_8)));
    }
}
