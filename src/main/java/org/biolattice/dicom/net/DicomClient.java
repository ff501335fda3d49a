package org.biolattice.dicom.net;

import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.Causes;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.TransferSyntax;

/** Uses C-ECHO and C-STORE at a peer. */
public record DicomClient(Peer peer, String callingAeTitle, Timeouts timeouts) {
    private static final int MAX_CONTEXTS = 128;

    private record Offer(String sopClassUid, TransferSyntax syntax) {}

    public Status echo() throws IOException {
        var offer = new Offer(SopClass.VERIFICATION, TransferSyntax.IMPLICIT_LITTLE_ENDIAN);
        try (Association association = associate(List.of(offer))) {
            Association.Channel channel = association
                    .channel(offer.sopClassUid(), offer.syntax())
                    .orElseThrow(() -> new AssociationException(peer + " does not provide C-ECHO"));
            Status status = association.invoke(channel, Dimse.echo(association.nextMessageId()), null);
            association.release();
            return status;
        }
    }

    /** Reports each file's status as it comes. A file that is refused does not stop the others. */
    public void store(List<DicomFile> files, BiConsumer<DicomFile, Status> outcomes) throws IOException {
        for (int first = 0, end; first < files.size(); first = end) {
            Set<Offer> offers = new LinkedHashSet<>();
            for (end = first;
                    end < files.size() && offers.size() + offers(files.get(end)).size() <= MAX_CONTEXTS;
                    end++) {
                offers.addAll(offers(files.get(end)));
            }
            try (Association association = associate(List.copyOf(offers))) {
                for (DicomFile file : files.subList(first, end)) {
                    outcomes.accept(file, store(file, association));
                }
                association.release();
            }
        }
    }

    private static Status store(DicomFile file, Association association) throws IOException {
        Optional<Association.Channel> channel = offers(file).stream()
                .flatMap(offer -> association.channel(offer.sopClassUid(), offer.syntax()).stream())
                .findFirst();
        if (channel.isEmpty()) {
            return new Status(
                    Status.SOP_CLASS_NOT_SUPPORTED,
                    "the peer does not take " + file.sopClassUid() + " in transfer syntax "
                            + file.syntax().uid());
        }
        TransferSyntax syntax = channel.get().syntax();
        Dimse request = Dimse.store(association.nextMessageId(), file.sopClassUid(), file.sopInstanceUid());
        if (syntax.equals(file.syntax())) {
            try (InputStream stored = file.openStored()) {
                return association.invoke(channel.get(), request, stored::transferTo);
            }
        }
        DataSet dataSet;
        try {
            dataSet = file.load();
        } catch (DicomException e) {
            return new Status(Status.CANNOT_UNDERSTAND, "cannot be rewritten for this peer: " + Causes.describe(e));
        }
        return association.invoke(channel.get(), request, out -> DataSetWriter.write(dataSet, syntax, out));
    }

    /** The file's own syntax first, so that it travels unchanged wherever the peer allows. */
    private static List<Offer> offers(DicomFile file) {
        Stream<TransferSyntax> syntaxes = file.syntax().isNative()
                ? Stream.of(file.syntax(), TransferSyntax.EXPLICIT_LITTLE_ENDIAN, TransferSyntax.IMPLICIT_LITTLE_ENDIAN)
                : Stream.of(file.syntax());
        return syntaxes.distinct()
                .map(syntax -> new Offer(file.sopClassUid(), syntax))
                .toList();
    }

    private Association associate(List<Offer> offers) throws IOException {
        List<Negotiation.Context> contexts = IntStream.range(0, offers.size())
                .mapToObj(i -> new Negotiation.Context(
                        2 * i + 1,
                        0,
                        offers.get(i).sopClassUid(),
                        List.of(offers.get(i).syntax())))
                .toList();
        return Negotiator.request(peer, callingAeTitle, contexts, timeouts);
    }
}
