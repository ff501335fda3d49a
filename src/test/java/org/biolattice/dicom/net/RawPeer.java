package org.biolattice.dicom.net;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetReader;
import org.biolattice.dicom.DataSetWriter;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.TransferSyntax;

/** PDUs built byte by byte from PS3.8, independently of the code under test. */
public final class RawPeer {
    public static final String IMPLICIT = "1.2.840.10008.1.2";

    private RawPeer() {}

    public static byte[] join(byte[]... parts) {
        var out = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    public static byte[] pdu(int type, byte[] body) {
        return join(
                ByteBuffer.allocate(6)
                        .put((byte) type)
                        .put((byte) 0)
                        .putInt(body.length)
                        .array(),
                body);
    }

    static byte[] item(int type, byte[] value) {
        return join(
                ByteBuffer.allocate(4)
                        .put((byte) type)
                        .put((byte) 0)
                        .putShort((short) value.length)
                        .array(),
                value);
    }

    static byte[] item(int type, String value) {
        return item(type, value.getBytes(US_ASCII));
    }

    static byte[] associate(int type, int maxPduBytes, byte[]... contexts) {
        byte[] titles = "CALLED          CALLING         ".getBytes(US_ASCII);
        byte[] user =
                item(0x50, item(0x51, ByteBuffer.allocate(4).putInt(maxPduBytes).array()));
        return pdu(
                type,
                join(
                        new byte[] {0, 1, 0, 0},
                        titles,
                        new byte[32],
                        item(0x10, "1.2.840.10008.3.1.1.1"),
                        join(contexts),
                        user));
    }

    /** Proposes context 1, with UIDs padded by a null as some peers do. */
    public static byte[] associateRequest(String sopClass, int maxPduBytes) {
        return associate(
                1,
                maxPduBytes,
                item(0x20, join(new byte[] {1, 0, 0, 0}, item(0x30, sopClass + "\0"), item(0x40, IMPLICIT + "\0"))));
    }

    static byte[] value(int context, int flags, byte[] bytes) {
        return join(
                ByteBuffer.allocate(6)
                        .putInt(bytes.length + 2)
                        .put((byte) context)
                        .put((byte) flags)
                        .array(),
                bytes);
    }

    static byte[] command(Dimse command) throws IOException {
        var bytes = new ByteArrayOutputStream();
        DataSetWriter.writeGroup(0, command.fields(), TransferSyntax.IMPLICIT_LITTLE_ENDIAN, bytes);
        return bytes.toByteArray();
    }

    public static byte[] store(DataSet dataSet, int fragmentBytes) throws IOException {
        var bytes = new ByteArrayOutputStream();
        DataSetWriter.write(dataSet, TransferSyntax.IMPLICIT_LITTLE_ENDIAN, bytes);
        return store(dataSet.text(Tag.SOP_INSTANCE_UID), bytes.toByteArray(), fragmentBytes);
    }

    /**
     * A C-STORE request cut into fragments of the given size, three to a PDU, so that a PDU may hold both command and
     * data.
     */
    public static byte[] store(String sopInstanceUid, byte[] dataSet, int fragmentBytes) throws IOException {
        List<byte[]> values = new ArrayList<>();
        List<byte[]> messages = List.of(command(Dimse.store(1, SopClass.MR_IMAGE, sopInstanceUid)), dataSet);
        for (int i = 0; i < 2; i++) {
            byte[] message = messages.get(i);
            for (int at = 0; at < message.length; at += fragmentBytes) {
                int end = Math.min(message.length, at + fragmentBytes);
                values.add(value(
                        1, (i == 0 ? 1 : 0) | (end == message.length ? 2 : 0), Arrays.copyOfRange(message, at, end)));
            }
        }
        var out = new ByteArrayOutputStream();
        for (int first = 0; first < values.size(); first += 3) {
            out.writeBytes(pdu(
                    4,
                    join(values.subList(first, Math.min(values.size(), first + 3))
                            .toArray(byte[][]::new))));
        }
        return out.toByteArray();
    }

    /** The next PDU with its type first, or an empty array if the connection was closed. */
    public static byte[] readPdu(Socket socket) throws IOException {
        socket.setSoTimeout(20_000);
        byte[] header;
        try {
            header = socket.getInputStream().readNBytes(6);
        } catch (SocketException reset) {
            return new byte[0];
        }
        return header.length < 6
                ? new byte[0]
                : join(
                        new byte[] {header[0]},
                        socket.getInputStream()
                                .readNBytes(ByteBuffer.wrap(header).getInt(2)));
    }

    /** Reads a response that came one fragment to a PDU, none longer than the limit, and returns its status. */
    public static int readStatus(Socket socket, int maxPduBytes) throws IOException {
        var command = new ByteArrayOutputStream();
        byte[] pdu;
        do {
            pdu = readPdu(socket);
            assertThat(pdu.length - 1).isBetween(6, maxPduBytes);
            command.write(pdu, 7, pdu.length - 7);
        } while ((pdu[6] & 2) == 0);
        return DataSetReader.read(
                        new ByteArrayInputStream(command.toByteArray()),
                        TransferSyntax.IMPLICIT_LITTLE_ENDIAN,
                        DataSetReader.BulkData.LOAD)
                .integer(Tag.STATUS, -1);
    }

    public static Socket associated(int port, int maxPduBytes) throws IOException {
        var socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.getOutputStream().write(associateRequest(SopClass.MR_IMAGE, maxPduBytes));
        assertThat(readPdu(socket)).startsWith(2);
        return socket;
    }
}
