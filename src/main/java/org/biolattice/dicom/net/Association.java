package org.biolattice.dicom.net;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetReader;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;
import org.jspecify.annotations.Nullable;

/** An established association, from either end. One thread uses it, one operation at a time. */
public final class Association implements Closeable {
    private static final int LONGEST_COMMAND = 1 << 16;

    /** A presentation context that both ends accepted. */
    public record Channel(int id, String abstractSyntax, TransferSyntax syntax) {}

    /** A received command. Its data set, empty if there is none, can be read until the next send or receive. */
    public record Message(Channel channel, Dimse command, InputStream dataSet) {

        /** Writes the data set, byte for byte, as a DICOM file. */
        public void writeFile(OutputStream out) throws IOException {
            out.write(DicomFile.fileHeader(command.sopClassUid(), command.sopInstanceUid(), channel.syntax()));
            dataSet.transferTo(out);
        }

        /** Reads a small data set, such as a query's keys. */
        public DataSet parse() throws IOException {

            return DataSetReader.read(dataSet, channel.syntax(), DataSetReader.BulkData.LOAD);
        }
    }

    /** Writes a data set that is being sent. */
    public interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    private final Socket connection;
    private final PduStream pdus;
    private final String peerAeTitle;
    private final List<Channel> channels;
    private final byte[] fragmentBuffer;
    private InputStream unread = InputStream.nullInputStream();
    private boolean releaseRequested;
    private boolean released;
    private int lastMessageId;
    private int cancelledMessageId = -1;

    Association(Socket connection, PduStream pdus, String peerAeTitle, List<Channel> channels, long peerMaxPduBytes) {
        this.connection = connection;
        this.pdus = pdus;
        this.peerAeTitle = peerAeTitle;
        this.channels = List.copyOf(channels);
        this.fragmentBuffer = new byte[PduStream.fragmentCapacity(peerMaxPduBytes)];
    }

    public String peerAeTitle() {
        return peerAeTitle;
    }

    public String peerAddress() {
        return connection.getInetAddress().getHostAddress();
    }

    public boolean isFrom(CallerRule rule) {
        return rule.admits(connection.getInetAddress()) && rule.admits(peerAeTitle);
    }

    /** Whether the peer sends something within that time. */
    boolean awaitIncoming(Duration patience) throws IOException {
        discardUnread();
        long end = System.nanoTime() + patience.toNanos();
        while (!pdus.hasIncoming() && System.nanoTime() < end) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
        return pdus.hasIncoming();
    }

    public Optional<Channel> channel(String abstractSyntax, TransferSyntax syntax) {
        return channels.stream()
                .filter(channel -> channel.abstractSyntax().equals(abstractSyntax)
                        && channel.syntax().equals(syntax))
                .findFirst();
    }

    public int nextMessageId() {
        lastMessageId = lastMessageId % 0xFFFF + 1;
        return lastMessageId;
    }

    /** Empty when the peer asks for release, which {@link #close} then grants. */
    public Optional<Message> receive() throws IOException {
        discardUnread();
        if (pdus.next().type() == PduStream.RELEASE_REQUEST) {
            releaseRequested = true;
            return Optional.empty();
        }
        var fragments = new MessageInput(pdus, true);
        Channel channel = channels.stream()
                .filter(accepted -> accepted.id() == fragments.contextId())
                .findFirst()
                .orElseThrow(
                        () -> new AssociationException("the peer used a presentation context that was not accepted"));
        byte[] bytes = fragments.readNBytes(LONGEST_COMMAND);
        if (fragments.read() >= 0) {
            throw new AssociationException("the peer sent a command longer than " + LONGEST_COMMAND + " bytes");
        }
        var command = new Dimse(DataSetReader.read(
                new ByteArrayInputStream(bytes), TransferSyntax.IMPLICIT_LITTLE_ENDIAN, DataSetReader.BulkData.LOAD));
        unread = command.hasDataSet() ? new MessageInput(pdus, false) : InputStream.nullInputStream();
        return Optional.of(new Message(channel, command, unread));
    }

    public void respond(Message request, Status status) throws IOException {
        send(request.channel(), request.command().response(status), null);
    }

    public void respond(Message request, Dimse response, @Nullable DataSet dataSet) throws IOException {
        Channel channel = request.channel();
        send(
                channel,
                dataSet == null ? response : response.withDataSet(),
                dataSet == null ? null : out -> DataSetWriter.write(dataSet, channel.syntax(), out));
    }

    /** Whether the peer has sent a C-CANCEL for the request that is being answered. It does not wait. */
    public boolean isCancelled(Message request) throws IOException {
        discardUnread();
        while (pdus.hasIncoming()) {
            if (!noteCancel(nextCommand())) {
                throw new AssociationException("the peer began another operation before the last had ended");
            }
        }
        boolean cancelled = cancelledMessageId == request.command().messageId();
        cancelledMessageId = -1;
        return cancelled;
    }

    /** Sends a request and waits for its response. */
    public Status invoke(Channel channel, Dimse request, @Nullable Body body) throws IOException {
        send(channel, request, body);
        Dimse response = nextCommand();
        while (noteCancel(response)) {
            response = nextCommand();
        }
        if (!response.answers(request)) {
            throw new AssociationException("the peer's answer does not match the request");
        }
        return response.status();
    }

    /** Ends the association in good order. A peer that has answered everything and then hangs up has lost nothing. */
    public void release() {
        try {
            discardUnread();
            pdus.write(PduStream.RELEASE_REQUEST, new byte[4]);
            released = pdus.next().type() == PduStream.RELEASE_RESPONSE;
        } catch (IOException e) {
            released = false;
        }
    }

    /** Grants a release that the peer asked for; aborts an association that nobody released. */
    @Override
    public void close() throws IOException {
        try (connection) {
            if (!released) {
                released = true;
                pdus.write(releaseRequested ? PduStream.RELEASE_RESPONSE : PduStream.ABORT, new byte[4]);
            }
        } catch (AssociationException peerAlreadyGone) {
            // There is nobody left to tell.
        }
    }

    private Dimse nextCommand() throws IOException {
        return receive()
                .orElseThrow(() -> new AssociationException("the peer left in the middle of an operation"))
                .command();
    }

    private boolean noteCancel(Dimse command) {
        if (command.operation() == Dimse.C_CANCEL) {
            cancelledMessageId = command.fields().integer(Tag.MESSAGE_ID_BEING_RESPONDED_TO, -1);
        }
        return command.operation() == Dimse.C_CANCEL;
    }

    void send(Channel channel, Dimse command, @Nullable Body body) throws IOException {
        discardUnread();
        var commandOutput = new MessageOutput(pdus, channel.id(), true, fragmentBuffer);
        DataSetWriter.writeGroup(0, command.fields(), TransferSyntax.IMPLICIT_LITTLE_ENDIAN, commandOutput);
        commandOutput.finish();
        if (body != null) {
            var dataOutput = new MessageOutput(pdus, channel.id(), false, fragmentBuffer);
            body.writeTo(dataOutput);
            dataOutput.finish();
        }
    }

    private void discardUnread() throws IOException {
        if (unread.read() >= 0) {
            unread.transferTo(OutputStream.nullOutputStream());
        }
    }
}
