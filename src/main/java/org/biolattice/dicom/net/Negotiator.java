package org.biolattice.dicom.net;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.TransferSyntax;

/** Turns a connection into an {@link Association}, as requestor or acceptor. */
final class Negotiator {
    private static final int MOST_ROLES = 128;
    private static final int PERMANENT = 1;
    private static final int TRANSIENT = 2;

    /** Source and reason of an A-ASSOCIATE-RJ (PS3.8 table 9-21). */
    private static final int LOCAL_LIMIT_EXCEEDED = 0x0302;

    private static final int PROTOCOL_VERSION_NOT_SUPPORTED = 0x0202;
    private static final Map<Integer, String> REJECTIONS = Map.of(
            0x0102,
            "application context not supported",
            0x0103,
            "calling AE title not recognised",
            0x0107,
            "called AE title not recognised",
            PROTOCOL_VERSION_NOT_SUPPORTED,
            "protocol version not supported",
            0x0301,
            "temporary congestion",
            LOCAL_LIMIT_EXCEEDED,
            "too many associations");

    private Negotiator() {}

    static Association request(Peer peer, Negotiation proposal, Timeouts timeouts) throws IOException {
        var socket = new Socket();
        try {
            socket.connect(new InetSocketAddress(InetAddress.getByName(peer.host()), peer.port()), (int)
                    timeouts.negotiation().toMillis());
            PduStream pdus = frame(socket, timeouts);
            pdus.write(Negotiation.REQUEST, proposal.encode(Negotiation.REQUEST));
            PduStream.Pdu answer = firstPdu(socket, pdus, timeouts);
            if (answer.type() == PduStream.REJECT) {
                int reason = ByteBuffer.wrap(answer.body()).getShort(2);
                throw new AssociationException(
                        "the association was rejected: " + REJECTIONS.getOrDefault(reason, "no reason given"));
            }
            Negotiation granted = Negotiation.decode(bodyOf(answer, Negotiation.ACCEPT));
            return new Association(
                    socket,
                    pdus,
                    peer.aeTitle(),
                    channels(proposal.contexts(), granted.contexts()),
                    granted.maxPduBytes());
        } catch (IOException e) {
            socket.close();
            throw new AssociationException("cannot associate with " + peer + ": " + Causes.describe(e), e);
        }
    }

    /** Any called AE title is accepted: a sender that reached this port means this node. */
    static Association accept(Socket socket, Predicate<String> supportsSopClass, boolean busy, Timeouts timeouts)
            throws IOException {
        PduStream pdus = frame(socket, timeouts);
        byte[] body = bodyOf(firstPdu(socket, pdus, timeouts), Negotiation.REQUEST);
        Negotiation request = Negotiation.decode(body);
        if (busy || (body[1] & 1) == 0) {
            int reason = busy ? LOCAL_LIMIT_EXCEEDED : PROTOCOL_VERSION_NOT_SUPPORTED;
            pdus.write(
                    PduStream.REJECT,
                    ByteBuffer.allocate(4)
                            .putInt((busy ? TRANSIENT : PERMANENT) << 16 | reason)
                            .array());
            throw new AssociationException("rejected " + request.callingAeTitle() + ": " + REJECTIONS.get(reason));
        }
        List<Negotiation.Context> answers = request.contexts().stream()
                .map(context -> answer(context, supportsSopClass, request.roles()))
                .toList();
        // C-GET's requestor takes the objects itself, so it asks to be the provider of their classes.
        List<Negotiation.Role> roles = request.roles().stream()
                .filter(role -> SopClass.isStorage(role.sopClassUid()))
                .distinct()
                .limit(MOST_ROLES)
                .toList();
        pdus.write(
                Negotiation.ACCEPT,
                new Negotiation(
                                request.calledAeTitle(),
                                request.callingAeTitle(),
                                answers,
                                roles,
                                PduStream.MAX_PDU_BYTES)
                        .encode(Negotiation.ACCEPT));
        return new Association(
                socket, pdus, request.callingAeTitle(), channels(request.contexts(), answers), request.maxPduBytes());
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

    private static PduStream frame(Socket socket, Timeouts timeouts) throws IOException {
        return new PduStream(Link.input(socket), Link.output(socket, timeouts.idle()));
    }

    /** The limit is on the whole PDU, so a peer that drips bytes cannot hold the connection. */
    private static PduStream.Pdu firstPdu(Socket socket, PduStream pdus, Timeouts timeouts) throws IOException {
        Future<?> alarm = Watchdog.closeAfter(socket, timeouts.negotiation());
        try {
            PduStream.Pdu pdu = pdus.next();
            socket.setSoTimeout((int) timeouts.idle().toMillis());
            return pdu;
        } catch (IOException e) {
            throw socket.isClosed() ? new AssociationException("the peer timed out", e) : e;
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
