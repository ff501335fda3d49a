package org.biolattice.dicom.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URI;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.biolattice.dicom.net.Address;
import org.biolattice.dicom.net.Peer;
import org.biolattice.text.Causes;
import org.jspecify.annotations.Nullable;

/**
 * A URL of either protocol, as people write it. Its query holds options that are for us and are never sent: credentials
 * ({@code user} with {@code password-file} or {@code password-env}; {@code token-file} or {@code token-env}), and what a destination asks for. No message repeats the URL, which may hold a password.
 *
 * @param results the words of the {@code results} option, if it is given
 * @param commit whether storage commitment is asked for
 * @param withdraw whether superseded results are to be withdrawn
 * @param deidentify {@code true} or the key's file, if it is to get only de-identified copies
 */
public record ArchiveUrl(
        Address address,
        Optional<List<String>> results,
        boolean commit,
        Optional<String> callingAeTitle,
        boolean withdraw,
        Optional<String> deidentify) {
    private static final Pattern WEB = Pattern.compile("(?i)(https?://)(?:([^/]*)@)?([^/@\\s]+(?:/\\S*)?)");
    private static final Set<String> OPTIONS = Set.of(
            "results",
            "commit",
            "calling-aet",
            "withdraw",
            "deidentify",
            "user",
            "password-file",
            "password-env",
            "token-file",
            "token-env");

    /** Text as one segment of a path, or one value of a query. */
    public static String encoded(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    public static ArchiveUrl parse(String text) {
        String[] parts = text.strip().split("\\?", 2);
        Map<String, String> options = new HashMap<>();
        for (String option : parts.length > 1 ? parts[1].split("&", -1) : new String[0]) {
            String[] pair = option.split("=", 2);
            if (pair.length < 2 || !OPTIONS.contains(pair[0])) {
                throw new IllegalArgumentException(
                        "a URL's options are " + String.join(", ", new TreeSet<>(OPTIONS)) + ", each with a value");
            }
            options.put(pair[0], decoded(pair[1]));
        }
        Optional<List<String>> results =
                Optional.ofNullable(options.remove("results")).map(words -> List.of(words.split("\\+", -1)));
        Matcher web = WEB.matcher(parts[0]);
        String commit = Objects.requireNonNullElse(options.remove("commit"), "false");
        if (!commit.equals("false") && (!commit.equals("true") || web.matches())) {
            throw new IllegalArgumentException("commit is true or false, and only for a dicom:// or dicoms:// URL");
        }
        String withdraw = Objects.requireNonNullElse(options.remove("withdraw"), "false");
        if (!withdraw.matches("true|false")) {
            throw new IllegalArgumentException("withdraw is true or false");
        }
        Optional<String> deidentify =
                Optional.ofNullable(options.remove("deidentify")).filter(key -> !key.equals("false"));
        if (deidentify.isPresent()
                && (!deidentify.get().matches("(?i)true|.+\\.csv")
                        || commit.equals("true")
                        || withdraw.equals("true"))) {
            throw new IllegalArgumentException(
                    "deidentify is true, false or the key's .csv file, and goes with neither commit nor withdraw");
        }
        Optional<String> calling =
                Optional.ofNullable(options.remove("calling-aet")).map(Peer::requireAeTitle);
        if (calling.isPresent() && web.matches()) {
            throw new IllegalArgumentException("calling-aet is only for a dicom:// or dicoms:// URL");
        }
        if (web.matches()) {
            if (web.group(3).contains("@")) {
                throw new IllegalArgumentException(
                        "a / in a URL's password must be written %2F; better, use password-file");
            }
            String url = URI.create(web.group(1) + web.group(3)).toString();
            var root = new WebRoot(url, authorization(web.group(2), options));
            return new ArchiveUrl(root, results, false, calling, withdraw.equals("true"), deidentify);
        }
        if (!options.isEmpty() || !parts[0].matches("(?is)dicoms?:.*")) {
            throw new IllegalArgumentException(
                    "expected dicom://host:port/AET, or a DICOMweb root such as https://host/dicom-web with any credentials");
        }
        return new ArchiveUrl(
                Peer.parse(parts[0]), results, commit.equals("true"), calling, withdraw.equals("true"), deidentify);
    }

    private static @Nullable String authorization(@Nullable String userInfo, Map<String, String> options) {
        String token = secret("token", options);
        String password = secret("password", options);
        if (options.containsKey("user") != (password != null)) {
            throw new IllegalArgumentException("user goes with password-file or password-env");
        }
        String basic =
                password != null ? options.get("user") + ":" + password : userInfo == null ? null : decoded(userInfo);
        return token != null
                ? "Bearer " + token
                : basic == null ? null : "Basic " + Base64.getEncoder().encodeToString(basic.getBytes(UTF_8));
    }

    private static @Nullable String secret(String kind, Map<String, String> options) {
        String file = options.get(kind + "-file");
        String variable = options.get(kind + "-env");
        try {
            String secret = file != null
                    ? Files.readString(Path.of(file))
                    : variable == null ? null : Objects.requireNonNullElse(System.getenv(variable), "");
            if (secret != null && (secret.isBlank() || secret.strip().lines().count() > 1)) {
                throw new IllegalArgumentException("the " + kind + " in " + Objects.requireNonNullElse(file, variable)
                        + " is missing, or is not one line");
            }
            return secret == null ? null : secret.strip();
        } catch (IOException e) {
            throw new IllegalArgumentException("cannot read the " + kind + ": " + Causes.describe(e), e);
        }
    }

    private static String decoded(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }
}
