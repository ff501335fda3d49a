package org.biolattice.dicom.net;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomException;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.TransferSyntax;
import org.biolattice.dicom.pixels.Uncompressed;
import org.biolattice.text.Causes;

/** Sends files by C-STORE over an association that is already open. */
public final class StoreRequests {
    private StoreRequests() {}

    /** The file's own syntax first, so that it travels unchanged wherever the peer allows. */
    static List<TransferSyntax> syntaxesFor(DicomFile file) {
        Stream<TransferSyntax> rewritten =
                Uncompressed.isPossible(file) ? TransferSyntax.WRITABLE.stream() : Stream.of();
        return Stream.concat(Stream.of(file.syntax()), rewritten).distinct().toList();
    }

    /** The extra fields, such as a C-MOVE's originator, are added to the command. */
    public static Status send(DicomFile file, Association association, DataSet extraFields) throws IOException {
        Optional<Association.Channel> channel = syntaxesFor(file).stream()
                .flatMap(syntax -> association.channel(file.sopClassUid(), syntax).stream())
                .findFirst();
        if (channel.isEmpty()) {
            return new Status(
                    Status.SOP_CLASS_NOT_SUPPORTED,
                    "the peer does not take " + file.sopClassUid() + " in transfer syntax "
                            + file.syntax().uid());
        }
        TransferSyntax syntax = channel.get().syntax();
        Dimse request = Dimse.store(association.nextMessageId(), file.sopClassUid(), file.sopInstanceUid())
                .with(extraFields);
        if (syntax.equals(file.syntax())) {
            try (InputStream stored = file.openStored()) {
                return association.invoke(channel.get(), request, stored::transferTo);
            }
        }
        Uncompressed plain;
        try {
            plain = Uncompressed.of(file.path());
        } catch (DicomException e) {
            return new Status(Status.CANNOT_UNDERSTAND, "cannot be rewritten for this peer: " + Causes.describe(e));
        }
        return association.invoke(channel.get(), request, out -> plain.writeDataSet(syntax, out));
    }
}
