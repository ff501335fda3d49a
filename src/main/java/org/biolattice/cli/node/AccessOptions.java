package org.biolattice.cli.node;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.biolattice.cli.options.TlsOptions;
import org.biolattice.cli.terminal.Secret;
import org.biolattice.dicom.net.Admission;
import org.biolattice.dicom.net.CallerRule;
import org.biolattice.dicom.net.Tls;
import org.biolattice.files.Reloaded;
import org.biolattice.gateway.CallerRights;
import org.biolattice.gateway.access.Access;
import org.biolattice.gateway.access.Users;
import org.biolattice.startup.PemFiles;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Who may use the node's two ports. */
final class AccessOptions {
    @Option(
            names = "--allowed-callers",
            paramLabel = "AET[@NETWORK]",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "Who may use the DICOM port, as PACS, PACS@10.1.2.3 or *@10.1.0.0/16 (default: anybody).")
    private List<CallerRule> callers = new ArrayList<>();

    @Option(
            names = "--storing-callers",
            paramLabel = "AET[@NETWORK]",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "Which of them may store (default: all).")
    private List<CallerRule> storing = new ArrayList<>();

    @Option(
            names = "--querying-callers",
            paramLabel = "AET[@NETWORK]",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "Which of them may query and retrieve (default: all).")
    private List<CallerRule> querying = new ArrayList<>();

    @Option(
            names = "--max-associations",
            paramLabel = "N",
            description = "Associations open at once (default: ${DEFAULT-VALUE}).")
    private int mostAssociations = Admission.OPEN.mostAssociations();

    @Option(names = "--dicom-tls", description = "Speak only TLS on the DICOM port.")
    private boolean dicomTls;

    @Option(
            names = "--dicom-client-certificates",
            description = "And admit only callers with a certificate that tls-trust vouches for.")
    private boolean clientCertificates;

    @Option(names = "--https", description = "Speak only TLS on the HTTP port.")
    boolean https;

    @Mixin
    TlsOptions tls;

    @Option(
            names = "--users-file",
            paramLabel = "FILE",
            description = "Sign in with the name:role:password lines of this file.")
    private @Nullable Path usersFile;

    @Option(names = "--oidc-url", paramLabel = "URL", description = "Sign in with this OpenID Connect provider.")
    private @Nullable URI oidcUrl;

    @Option(
            names = "--oidc-client-id",
            paramLabel = "ID",
            description = "Our client at the provider, and the audience of tokens (default: ${DEFAULT-VALUE}).")
    private String oidcClientId = "biolattice";

    @Option(
            names = "--oidc-secret-file",
            paramLabel = "FILE",
            description = "The client's secret; or set " + Secret.OIDC_SECRET + ".")
    private @Nullable Path oidcSecretFile;

    @Option(
            names = "--oidc-roles-claim",
            paramLabel = "PATH",
            description = "The claims that list roles, such as realm_access/roles (default: ${DEFAULT-VALUE}).")
    private String oidcRolesClaim = "groups,roles";

    @Option(
            names = "--oidc-role-prefix",
            paramLabel = "TEXT",
            description = "What comes before viewer, admin and the others there (default: ${DEFAULT-VALUE}).")
    private String oidcRolePrefix = "biolattice-";

    @Option(
            names = "--oidc-trust",
            paramLabel = "FILE",
            description = "The authorities to trust for the provider, as PEM (default: the JDK's).")
    private @Nullable Path oidcTrust;

    @Option(
            names = "--http-host-names",
            paramLabel = "NAME",
            split = "\\s*,\\s*",
            splitSynopsisLabel = ",",
            description = "Without sign-in: the names by which the node may be called, besides localhost.")
    private List<String> hostNames = new ArrayList<>();

    @Option(
            names = "--behind-proxy",
            description = "Believe X-Forwarded headers. Only the proxy must be able to reach the HTTP port.")
    private boolean behindProxy;

    @Option(
            names = "--allow-open-access",
            description = "Listen beyond loopback although anybody may then read and change the archive.")
    private boolean allowOpenAccess;

    Admission admission(Tls loaded, String aeTitle) {
        if ((dicomTls || https) && tls.certificate == null) {
            throw new IllegalArgumentException((https ? "https" : "dicom-tls") + " needs tls-certificate and tls-key");
        }
        if (clientCertificates && (!dicomTls || tls.trust == null)) {
            throw new IllegalArgumentException("dicom-client-certificates needs dicom-tls and tls-trust");
        }
        if (oidcUrl != null
                && (oidcUrl.getHost() == null
                        || oidcUrl.getUserInfo() != null
                        || !Set.of("http", "https").contains(oidcUrl.getScheme()))) {
            throw new IllegalArgumentException(
                    "oidc-url must be the provider's issuer, such as https://id.example.org/realms/research");
        }
        return new Admission(mostAssociations, dicomTls ? loaded : null, clientCertificates, callers, aeTitle);
    }

    /** Sign-in guards only the HTTP port, which its admin may not expect. */
    boolean leavesQueriesOpenDespiteSignIn() {
        return (usersFile != null || oidcUrl != null) && callers.isEmpty() && querying.isEmpty() && !clientCertificates;
    }

    CallerRights rights() {
        return new CallerRights(storing, querying);
    }

    Access access(InetSocketAddress http) throws IOException {
        Path users = usersFile;
        if (users != null) {
            Users.read(users);
        }
        return new Access(
                users == null ? null : new Reloaded<>(List.of(users), () -> Users.readSoundLines(users)),
                oidcUrl == null ? null : oidcRolePrefix,
                Stream.concat(hostNames.stream(), Stream.of(http.getHostString()))
                        .collect(Collectors.toSet()),
                !isLoopback(http));
    }

    /** Throws if a port is open to the network with nothing to guard it, unless that was asked for. */
    void requireGuard(InetSocketAddress address, boolean guarded, String setting, String remedy) {
        if (!isLoopback(address) && !guarded && !allowOpenAccess) {
            throw new IllegalArgumentException(setting + " " + address.getHostString()
                    + " would open the archive to anybody; set " + remedy + ", or else allow-open-access");
        }
    }

    Map<String, String> quarkusSettings() throws IOException {
        Map<String, String> settings = new HashMap<>();
        if (https) {
            settings.put(
                    "quarkus.http.ssl.certificate.files",
                    requireNonNull(tls.certificate).toAbsolutePath().toString());
            settings.put(
                    "quarkus.http.ssl.certificate.key-files",
                    requireNonNull(tls.key).toAbsolutePath().toString());
            // The shortest period that Quarkus takes.
            settings.put("quarkus.http.ssl.certificate.reload-period", "30s");
            settings.put("quarkus.http.insecure-requests", "disabled");
        }
        if (behindProxy) {
            Stream.of("proxy-address-forwarding", "allow-x-forwarded", "enable-forwarded-host")
                    .forEach(name -> settings.put("quarkus.http.proxy." + name, "true"));
        }
        if (oidcUrl != null) {
            settings.putAll(Map.of(
                    "quarkus.oidc.tenant-enabled",
                    "true",
                    "quarkus.oidc.auth-server-url",
                    oidcUrl.toString(),
                    "quarkus.oidc.client-id",
                    oidcClientId,
                    // Entra's first token version puts a scheme before it.
                    "quarkus.oidc.token.audience",
                    oidcClientId + ",api://" + oidcClientId,
                    "quarkus.oidc.roles.role-claim-path",
                    oidcRolesClaim));
            Secret.read(oidcSecretFile, Secret.OIDC_SECRET)
                    .ifPresent(secret -> settings.put("quarkus.oidc.credentials.secret", secret));
            if (oidcTrust != null) {
                PemFiles.trusted(oidcTrust, "oidc-trust");
                settings.put(
                        "quarkus.tls.provider.trust-store.pem.certs",
                        oidcTrust.toAbsolutePath().toString());
                settings.put("quarkus.oidc.tls.tls-configuration-name", "provider");
            }
        }
        return settings;
    }

    private static boolean isLoopback(InetSocketAddress address) {
        return address.isUnresolved() || address.getAddress().isLoopbackAddress();
    }
}
