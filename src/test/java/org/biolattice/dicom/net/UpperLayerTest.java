package org.biolattice.dicom.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.testing.FakePacs;
import org.biolattice.testing.TestData;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class UpperLayerTest {
    private static final Timeouts BRIEF = new Timeouts(Duration.ofMillis(700), Duration.ofMillis(700));
    private static final DataSet IMAGE = DataSet.builder()
            .text(Tag.SOP_CLASS_UID, SopClass.MR_IMAGE)
            .text(Tag.SOP_INSTANCE_UID, "1.2.3")
            .text(Tag.IMAGE_COMMENTS, "x".repeat(3001))
            .build();

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"1, 8", "7, 64", "4096, 16384", "1000000, 0"})
    void anyFragmentationIsReadAndThePeersPduLimitKept(int fragmentBytes, int maxPduBytes) throws IOException {
        try (var pacs = new FakePacs(Timeouts.DEFAULT);
                Socket socket = RawPeer.associated(pacs.peer().port(), maxPduBytes)) {
            socket.getOutputStream().write(RawPeer.store(IMAGE, fragmentBytes));

            assertThat(RawPeer.readStatus(socket, maxPduBytes == 0 ? Integer.MAX_VALUE : maxPduBytes))
                    .isZero();
            assertThat(pacs.stored())
                    .extracting(stored -> stored.text(Tag.IMAGE_COMMENTS))
                    .containsExactly("x".repeat(3001));
        }
    }

    static Stream<Arguments> afterAssociation() throws IOException {
        byte[] command = RawPeer.command(Dimse.store(1, SopClass.MR_IMAGE, "1.2.3"));
        byte[] halfStored =
                RawPeer.pdu(4, RawPeer.join(RawPeer.value(1, 3, command), RawPeer.value(1, 0, new byte[0])));
        return Stream.of(
                Arguments.of("release", RawPeer.pdu(5, new byte[4]), 6),
                Arguments.of("a second request", RawPeer.associateRequest(SopClass.MR_IMAGE, 0), 7),
                Arguments.of("an unknown PDU", RawPeer.pdu(9, new byte[4]), 7),
                Arguments.of("data before a command", RawPeer.pdu(4, RawPeer.value(1, 2, new byte[8])), 7),
                Arguments.of("a context that was not accepted", RawPeer.pdu(4, RawPeer.value(3, 3, command)), 7),
                Arguments.of("a fragment longer than its PDU", RawPeer.pdu(4, new byte[] {0, 0, 1, 0, 1, 3}), 7),
                Arguments.of(
                        "release in the middle of an object", RawPeer.join(halfStored, RawPeer.pdu(5, new byte[4])), 7),
                Arguments.of("silence in the middle of an object", halfStored, 7),
                Arguments.of("silence", new byte[0], 7));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("afterAssociation")
    void eachEventGetsItsAnswerAndStoresNothing(String event, byte[] sent, int expectedPdu) throws IOException {
        try (var pacs = new FakePacs(BRIEF);
                Socket socket = RawPeer.associated(pacs.peer().port(), 0)) {
            socket.getOutputStream().write(sent);

            assertThat(RawPeer.readPdu(socket)).as(event).startsWith(expectedPdu);
            assertThat(pacs.stored()).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "GET / HTTP/1.1\r\n\r\n", "\1\0\177\177\177\177"})
    void whatIsNotAnAssociationRequestIsDroppedAndTheServerGoesOn(String sent) throws IOException {
        try (var pacs = new FakePacs(BRIEF);
                var socket =
                        new Socket(InetAddress.getLoopbackAddress(), pacs.peer().port())) {
            socket.getOutputStream().write(sent.getBytes(ISO_8859_1));

            assertThat(RawPeer.readPdu(socket)).isEmpty();
            new DicomClient(pacs.peer(), "TEST", Timeouts.DEFAULT).echo();
        }
    }

    @Test
    void aContextRejectedWithAnEmptySyntaxLeavesTheOthersWorking() throws Exception {
        DicomFile.write(IMAGE, folder.resolve("image"));
        try (var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            List<Status> statuses = new CopyOnWriteArrayList<>();
            Future<?> sending = ForkJoinPool.commonPool().submit(() -> {
                new DicomClient(Peer.at(listener, "PACS"), "TEST", Timeouts.DEFAULT)
                        .store(TestData.files(folder), (file, status) -> statuses.add(status));
                return null;
            });
            try (Socket socket = listener.accept()) {
                RawPeer.readPdu(socket);
                socket.getOutputStream()
                        .write(RawPeer.associate(
                                2,
                                0,
                                RawPeer.item(0x21, RawPeer.join(new byte[] {1, 0, 4, 0}, RawPeer.item(0x40, ""))),
                                RawPeer.item(
                                        0x21,
                                        RawPeer.join(new byte[] {3, 0, 0, 0}, RawPeer.item(0x40, RawPeer.IMPLICIT)))));
                RawPeer.readPdu(socket);
                byte[] data = RawPeer.readPdu(socket);
                assertThat(DicomFile.parse(Arrays.copyOfRange(data, 7, data.length))
                                .text(Tag.SOP_INSTANCE_UID))
                        .isEqualTo("1.2.3");
                assertThat(data[5]).isEqualTo((byte) 3);
                socket.getOutputStream()
                        .write(RawPeer.pdu(
                                4,
                                RawPeer.value(
                                        3,
                                        3,
                                        RawPeer.command(Dimse.store(1, SopClass.MR_IMAGE, "1.2.3")
                                                .response(Status.SUCCESS)))));
            }
            sending.get();
            assertThat(statuses).containsExactly(Status.SUCCESS);
        }
    }

    @Test
    void aPeerThatNeverAnswersTimesOut() throws IOException {
        try (var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            assertThatThrownBy(() -> new DicomClient(Peer.at(listener, "PACS"), "TEST", BRIEF).echo())
                    .hasMessageContaining("timed out");
        }
    }

    @Test
    void aPeerThatStopsReadingTimesOut() throws Exception {
        try (var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
                var socket = new Socket(listener.getInetAddress(), listener.getLocalPort())) {
            OutputStream out = Link.output(socket, Duration.ofMillis(300));

            assertThatThrownBy(() -> out.write(new byte[64 << 20])).isInstanceOf(SocketTimeoutException.class);
        }
    }

    @Test
    void addressesAreParsedOrRefusedWithTheExpectedForm() {
        assertThat(Peer.parse("dicom://my_pacs:104/MAIN%20PACS")).isEqualTo(new Peer("my_pacs", 104, "MAIN PACS"));
        assertThat(Peer.parse("dicom://[::1]:104/A").host()).isEqualTo("[::1]");
        assertThatThrownBy(() -> Peer.parse("pacs:104")).hasMessageContaining("dicom://host:port/AET");
        assertThatThrownBy(() -> Peer.parse("dicom://pacs:104/SEVENTEEN_LETTERS"))
                .hasMessageContaining("1 to 16");
    }
}
