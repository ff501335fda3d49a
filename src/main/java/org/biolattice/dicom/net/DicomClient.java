package org.biolattice.dicom.net;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;

/** Uses DIMSE services at a peer. */
public record DicomClient(Peer peer, String callingAeTitle, Timeouts timeouts, Tls tls) implements Remote {
    /** A PACS that takes longer calls back on an association of its own. */
    private static final Duration REPORT_PATIENCE = Duration.ofSeconds(1);

    private static final int MAX_CONTEXTS = 128;

    /** C-GET must name beforehand what it will take: MR and what accompanies it. These follow 1.2.840.10008.5.1.4.1.1. */
    private static final List<String> RETRIEVED_CLASSES = List.of(
            "4", "4.1", "4.2", "4.3", "4.4", "7", "7.1", "7.2", "7.3", "7.4", "11.1", "11.2", "30", "66", "66.1",
            "66.3", "66.4", "66.7", "67", "88.11", "88.22", "88.33", "88.34", "88.50", "88.59", "104.1", "481.3", "1",
            "1.1", "1.2", "1.2.1", "13.1.3", "2", "2.1", "3.1", "6.1", "20", "128");

    /** Offered too for the first classes above, so that a PACS need not decompress. These follow 1.2.840.10008.1.2. */
    private static final List<String> RETRIEVED_SYNTAXES =
            List.of("4.50", "4.51", "4.57", "4.70", "4.80", "4.81", "4.90", "4.91", "4.201", "5");

    private record Offer(String sopClassUid, List<TransferSyntax> syntaxes) {}

    /** Trusts the JDK's roots, if the peer has TLS. */
    public DicomClient(Peer peer, String callingAeTitle, Timeouts timeouts) {
        this(peer, callingAeTitle, timeouts, Tls.DEFAULT);
    }

    /** Asks for storage commitment. The receiver gets the report only if it comes at once, on this association. */
    public void requestCommitment(String transactionUid, List<DicomFile> files, Commitment.Receiver receiver)
            throws IOException {
        try (Association association =
                associate(List.of(new Offer(Commitment.SOP_CLASS, TransferSyntax.WRITABLE)), List.of())) {
            Association.Channel channel = channel(association, Commitment.SOP_CLASS, "storage commitment");
            Dimse action = Commitment.action(association.nextMessageId());
            association.send(
                    channel,
                    action,
                    out -> DataSetWriter.write(Commitment.request(transactionUid, files), channel.syntax(), out));
            // A quick PACS reports before it has answered the request.
            boolean answered = false;
            boolean reported = false;
            while (!answered || (!reported && association.awaitIncoming(REPORT_PATIENCE))) {
                Optional<Association.Message> message = association.receive();
                if (message.isEmpty() && answered) {
                    return;
                }
                Dimse command = message.orElseThrow(() -> new AssociationException("the peer left without answering"))
                        .command();
                if (command.operation() == Dimse.N_EVENT_REPORT) {
                    Commitment.answer(association, message.orElseThrow(), receiver);
                    reported = true;
                } else if (command.answers(action)) {
                    require(command.status());
                    answered = true;
                } else {
                    throw new AssociationException("the peer's answer does not match the request");
                }
            }
            association.release();
        }
    }

    @Override
    public void echo() throws IOException {
        try (Association association =
                associate(List.of(new Offer(SopClass.VERIFICATION, TransferSyntax.WRITABLE)), List.of())) {
            require(association.invoke(
                    channel(association, SopClass.VERIFICATION, "C-ECHO"),
                    Dimse.echo(association.nextMessageId()),
                    null));
            association.release();
        }
    }

    @Override
    public void store(List<DicomFile> files, BiConsumer<DicomFile, Status> outcomes) throws IOException {
        storeWhile(files, DataSet.EMPTY, (file, status) -> {
            outcomes.accept(file, status);
            return true;
        });
    }

    /** Told each file's status; returns whether to go on. */
    public interface Watcher {
        boolean stored(DicomFile file, Status status) throws IOException;
    }

    /** Returns false if the watcher stopped it. The extra fields are added to each command. */
    public boolean storeWhile(List<DicomFile> files, DataSet extraFields, Watcher watcher) throws IOException {
        boolean going = true;
        for (int first = 0, end; going && first < files.size(); first = end) {
            Set<Offer> offers = new LinkedHashSet<>();
            for (end = first;
                    end < files.size() && offers.size() + TransferSyntax.WRITABLE.size() < MAX_CONTEXTS;
                    end++) {
                String sopClassUid = files.get(end).sopClassUid();
                StoreRequests.syntaxesFor(files.get(end))
                        .forEach(syntax -> offers.add(new Offer(sopClassUid, List.of(syntax))));
            }
            try (Association association = associate(List.copyOf(offers), List.of())) {
                for (int i = first; going && i < end; i++) {
                    going = watcher.stored(files.get(i), StoreRequests.send(files.get(i), association, extraFields));
                }
                association.release();
            }
        }
        return going;
    }

    @Override
    public List<DataSet> findStudies(DataSet keys) throws IOException {
        List<DataSet> studies = new ArrayList<>();
        Status end = query(
                        Dimse.C_FIND,
                        keys,
                        DataSet.EMPTY,
                        List.of(),
                        (association, match) -> studies.add(match.parse()))
                .status();
        if (end.code() == Status.CANCELLED || (end.code() != 0 && !studies.isEmpty())) {
            throw new IncompleteAnswerException(
                    peer + " ended the search with " + end
                            + (end.code() == Status.CANCELLED ? ", which archives do at their limit on matches" : ""),
                    studies);
        }
        require(end);
        return studies;
    }

    @Override
    public void retrieveStudy(String studyInstanceUid, Receiver receiver) throws IOException {
        List<Offer> storage = new ArrayList<>();
        for (String ending : RETRIEVED_CLASSES) {
            String sopClassUid = "1.2.840.10008.5.1.4.1.1." + ending;
            storage.add(new Offer(sopClassUid, TransferSyntax.WRITABLE));
            if (RETRIEVED_CLASSES.indexOf(ending) < 6 || ending.equals("66.7")) {
                RETRIEVED_SYNTAXES.forEach(syntax -> storage.add(
                        new Offer(sopClassUid, List.of(new TransferSyntax("1.2.840.10008.1.2." + syntax)))));
            }
        }
        retrieve(Dimse.C_GET, study(studyInstanceUid), DataSet.EMPTY, storage, (association, message) -> {
            if (message.command().operation() == Dimse.C_STORE) {
                receiver.receive(message::writeFile);
                association.respond(message, Status.SUCCESS);
            }
        });
    }

    /** Asks the peer to send a study to a node that it knows by this title. Returns how many instances it sent. */
    public int moveStudy(String studyInstanceUid, String destinationAeTitle) throws IOException {
        DataSet destination =
                DataSet.builder().text(Tag.MOVE_DESTINATION, destinationAeTitle).build();
        return retrieve(Dimse.C_MOVE, study(studyInstanceUid), destination, List.of(), (association, progress) -> {})
                .fields()
                .integer(Tag.NUMBER_OF_COMPLETED_SUBOPERATIONS, 0);
    }

    private interface Interim {
        void handle(Association association, Association.Message message) throws IOException;
    }

    /** Returns the final response, which must report no failure. */
    private Dimse retrieve(int operation, DataSet keys, DataSet extraFields, List<Offer> storage, Interim interim)
            throws IOException {
        Dimse end = query(operation, keys, extraFields, storage, interim);
        int failed = end.fields().integer(Tag.NUMBER_OF_FAILED_SUBOPERATIONS, 0);
        if (failed > 0) {
            throw new IOException(peer + " could not send " + failed + " instances"
                    + (end.status().comment().isEmpty()
                            ? ""
                            : ": " + end.status().comment()));
        }
        require(end.status());
        return end;
    }

    /** Runs a study-level operation to its final response. */
    private Dimse query(int operation, DataSet keys, DataSet extraFields, List<Offer> storage, Interim interim)
            throws IOException {
        String sopClassUid = QueryModel.STUDY_ROOT.sopClassUid(operation);
        try (Association association = associate(
                Stream.concat(Stream.of(new Offer(sopClassUid, TransferSyntax.WRITABLE)), storage.stream())
                        .toList(),
                storage)) {
            Association.Channel channel = channel(
                    association,
                    sopClassUid,
                    operation == Dimse.C_FIND ? "C-FIND" : operation == Dimse.C_GET ? "C-GET" : "C-MOVE");
            Dimse request = Dimse.query(operation, association.nextMessageId(), sopClassUid)
                    .with(extraFields);
            DataSet query =
                    keys.toBuilder().text(Tag.QUERY_RETRIEVE_LEVEL, "STUDY").build();
            association.send(channel, request, out -> DataSetWriter.write(query, channel.syntax(), out));
            while (true) {
                Association.Message message = association
                        .receive()
                        .orElseThrow(() -> new AssociationException("the peer left without answering"));
                Dimse command = message.command();
                if (command.answers(request) && !command.status().isPending()) {
                    association.release();
                    return command;
                }
                interim.handle(association, message);
            }
        }
    }

    private static DataSet study(String studyInstanceUid) {
        return DataSet.builder().text(Tag.STUDY_INSTANCE_UID, studyInstanceUid).build();
    }

    private void require(Status status) throws IOException {
        if (!status.isDone()) {
            throw new IOException(peer + " answered " + status);
        }
    }

    private Association.Channel channel(Association association, String sopClassUid, String service)
            throws AssociationException {
        return TransferSyntax.WRITABLE.stream()
                .flatMap(syntax -> association.channel(sopClassUid, syntax).stream())
                .findFirst()
                .orElseThrow(() -> new AssociationException(peer + " does not provide " + service));
    }

    private Association associate(List<Offer> offers, List<Offer> provided) throws IOException {
        List<Negotiation.Context> contexts = IntStream.range(0, offers.size())
                .mapToObj(i -> new Negotiation.Context(
                        2 * i + 1, 0, offers.get(i).sopClassUid(), offers.get(i).syntaxes()))
                .toList();
        List<Negotiation.Role> roles = provided.stream()
                .map(offer -> new Negotiation.Role(offer.sopClassUid(), false, true))
                .distinct()
                .toList();
        return Negotiator.request(
                peer,
                new Negotiation(peer.aeTitle(), callingAeTitle, contexts, roles, PduStream.MAX_PDU_BYTES),
                timeouts,
                tls);
    }
}
