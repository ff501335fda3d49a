package org.biolattice.dicom.net;

import java.io.EOFException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import javax.net.ssl.SSLException;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.text.Causes;

/** Turns a connection into an {@link Association}, as requestor or acceptor. */
final class Negotiator {
    private static final int MOST_ROLES = 128;

    /** A caller that was turned away. */
    static final class Refused extends IOException {

        final String aeTitle;

        Refused(String aeTitle, String reason) {
            super(reason);
            this.aeTitle = aeTitle;
        }
    }

    private Negotiator() {}

    static Association request(Peer peer, Negotiation proposal, Timeouts timeouts, Tls tls) throws IOException {
        var socket = new Socket();
        try {
            socket.connect(new InetSocketAddress(InetAddress.getByName(peer.host()), peer.port()), (int)
                    timeouts.negotiation().toMillis());
            Socket top = peer.secure() ? tls.asClient(socket, peer) : socket;
            PduStream pdus = frame(socket, top, timeouts);
            PduStream.Pdu answer = inTime(socket, timeouts, () -> {
                pdus.write(Negotiation.REQUEST, proposal.encode(Negotiation.REQUEST));
                return pdus.next();
            });
            if (answer.type() == PduStream.REJECT) {
                throw new AssociationException("the association was rejected: " + Rejection.meaningOf(answer.body()));
            }
            Negotiation granted = Negotiation.decode(bodyOf(answer, Negotiation.ACCEPT));
            return new Association(
                    top,
                    pdus,
                    peer.aeTitle(),
                    channels(proposal.contexts(), granted.contexts()),
                    granted.maxPduBytes());
        } catch (IOException e) {
            socket.close();
            throw new AssociationException("cannot associate with " + peer + ": " + Causes.describe(e), e);
        }
    }

    /** For anybody, over a plain connection. */
    static Association accept(Socket socket, Predicate<String> supportsSopClass, boolean busy, Timeouts timeouts)
            throws IOException {
        return accept(socket, (uid, request) -> supportsSopClass.test(uid), () -> busy, timeouts, Admission.OPEN);
    }

    static Association accept(
            Socket socket,
            BiPredicate<String, Negotiation> supportsSopClass,
            BooleanSupplier busy,
            Timeouts timeouts,
            Admission admission)
            throws IOException {
        if (!admission.admits(socket.getInetAddress())) {
            throw new Refused("", "the address is not allowed");
        }
        Socket top =
                admission.tls() == null ? socket : admission.tls().asServer(socket, admission.needsClientCertificate());
        PduStream pdus = frame(socket, top, timeouts);
        byte[] body;
        try {
            body = bodyOf(inTime(socket, timeouts, pdus::next), Negotiation.REQUEST);
        } catch (AssociationException e) {
            // A port probe leaves before it has said anything, and is no refusal.
            throw e.getCause() instanceof SSLException fault
                            && !(fault.getCause() instanceof EOFException
                                    || fault.getCause() instanceof SocketException)
                    ? new Refused("", "TLS failed: " + Causes.describe(fault))
                    : e;
        }
        Negotiation request = Negotiation.decode(body);
        Optional<Rejection> rejection = admission
                .objection(request, socket.getInetAddress())
                .or(() -> Optional.ofNullable(
                        busy.getAsBoolean()
                                ? Rejection.LOCAL_LIMIT
                                : (body[1] & 1) == 0 ? Rejection.PROTOCOL_VERSION : null));
        if (rejection.isPresent()) {
            pdus.write(PduStream.REJECT, rejection.get().pduBody());
            throw new Refused(request.callingAeTitle(), rejection.get().meaning);
        }
        List<Negotiation.Context> answers = request.contexts().stream()
                .map(context ->
                        answer(context, sopClassUid -> supportsSopClass.test(sopClassUid, request), request.roles()))
                .toList();
        // C-GET's requestor takes the objects itself, and a PACS that reports on commitment provides that class.
        List<Negotiation.Role> roles = request.roles().stream()
                .filter(role -> SopClass.isStorage(role.sopClassUid())
                        || role.sopClassUid().equals(Commitment.SOP_CLASS))
                .distinct()
                .limit(MOST_ROLES)
                .toList();
        var answer = new Negotiation(
                request.calledAeTitle(), request.callingAeTitle(), answers, roles, PduStream.MAX_PDU_BYTES);
        pdus.write(Negotiation.ACCEPT, answer.encode(Negotiation.ACCEPT));
        return new Association(
                top, pdus, request.callingAeTitle(), channels(request.contexts(), answers), request.maxPduBytes());
    }

    /** Follows the proposer's order, so that objects arrive as they are held; the retired big endian comes last. */
    private static Negotiation.Context answer(
            Negotiation.Context proposed, Predicate<String> supportsSopClass, List<Negotiation.Role> roles) {
        // For C-GET we are the sender, and any object can be sent in a plain syntax but only some in a compressed one.
        boolean weSend = roles.stream()
                .anyMatch(role -> role.provider() && role.sopClassUid().equals(proposed.abstractSyntax()));
        Optional<TransferSyntax> chosen = proposed.transferSyntaxes().stream()
                .filter(syntax ->
                        SopClass.isStorage(proposed.abstractSyntax()) ? syntax.isParsable() : syntax.isWritable())
                .min(Comparator.comparing(syntax -> weSend ? !syntax.isWritable() : syntax.isBigEndian()));
        int result = !supportsSopClass.test(proposed.abstractSyntax())
                ? Negotiation.Context.ABSTRACT_SYNTAX_NOT_SUPPORTED
                : chosen.isEmpty() ? Negotiation.Context.TRANSFER_SYNTAXES_NOT_SUPPORTED : Negotiation.Context.ACCEPTED;
        return new Negotiation.Context(
                proposed.id(), result, "", List.of(chosen.orElse(TransferSyntax.IMPLICIT_LITTLE_ENDIAN)));
    }

    private static List<Association.Channel> channels(
            List<Negotiation.Context> proposed, List<Negotiation.Context> answers) {
        Map<Integer, String> abstractSyntaxes = new HashMap<>();
        proposed.forEach(context -> abstractSyntaxes.put(context.id(), context.abstractSyntax()));
        return answers.stream()
                .filter(answer -> answer.result() == Negotiation.Context.ACCEPTED
                        && !answer.transferSyntaxes().isEmpty())
                .map(answer -> new Association.Channel(
                        answer.id(),
                        abstractSyntaxes.getOrDefault(answer.id(), ""),
                        answer.transferSyntaxes().get(0)))
                .toList();
    }

    private static PduStream frame(Socket socket, Socket top, Timeouts timeouts) throws IOException {
        return new PduStream(Link.input(socket, top), Link.output(socket, top, timeouts.idle()));
    }

    private interface Opening {
        PduStream.Pdu firstPdu() throws IOException;
    }

    /** The limit is on the handshake and the whole PDU, so a peer that drips bytes cannot hold the connection. */
    private static PduStream.Pdu inTime(Socket socket, Timeouts timeouts, Opening opening) throws IOException {
        long start = System.nanoTime();
        Future<?> alarm = Watchdog.closeAfter(socket, timeouts.negotiation());
        try {
            PduStream.Pdu pdu = opening.firstPdu();
            socket.setSoTimeout((int) timeouts.idle().toMillis());
            return pdu;
        } catch (IOException e) {
            throw System.nanoTime() - start >= timeouts.negotiation().toNanos()
                    ? new AssociationException("the peer timed out", e)
                    : e;
        } finally {
            alarm.cancel(false);
        }
    }

    private static byte[] bodyOf(PduStream.Pdu pdu, int expectedType) throws AssociationException {
        if (pdu.type() != expectedType) {
            throw new AssociationException(
                    "the peer sent PDU type " + pdu.type() + " before the association was established");
        }
        return pdu.body();
    }
}
