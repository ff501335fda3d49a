package org.biolattice.dicom.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetWriter;
import org.junit.jupiter.api.Test;

class UnusualPeersTest {
    @Test
    void aCommitmentReportMayComeBeforeTheAnswerToItsRequest() throws IOException {
        var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        List<Commitment> reports = new ArrayList<>();
        try (var pacs = new DicomServer(
                listener,
                new DicomServer.Provider() {
                    @Override
                    public boolean supports(String sopClassUid) {
                        return true;
                    }

                    @Override
                    public void serve(Association association) throws IOException {
                        Association.Message action = association.receive().orElseThrow();
                        DataSet request = action.parse();
                        Dimse report = Dimse.query(Dimse.N_EVENT_REPORT, 1, Commitment.SOP_CLASS);
                        association.invoke(
                                action.channel(),
                                report,
                                out -> DataSetWriter.write(
                                        request, action.channel().syntax(), out));
                        association.respond(action, Status.SUCCESS);
                        association.receive();
                    }
                },
                Timeouts.DEFAULT)) {
            Peer.at(listener, "PACS")
                    .client("NODE", Timeouts.DEFAULT)
                    .requestCommitment("1.2.3", List.of(), reports::add);
        }

        assertThat(reports).extracting(Commitment::transactionUid).containsExactly("1.2.3");
    }

    @Test
    void theAcceptThreadSurvivesAnError() throws IOException {
        var failed = new AtomicBoolean();
        var listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress()) {
            @Override
            public Socket accept() throws IOException {
                if (!failed.getAndSet(true)) {
                    throw new OutOfMemoryError("as when no thread can be made");
                }
                return super.accept();
            }
        };
        try (var server = new DicomServer(
                listener, new StorageProvider(association -> request -> Status.SUCCESS), Timeouts.DEFAULT)) {
            Peer.at(listener, "NODE").client("PACS", Timeouts.DEFAULT).echo();

            assertThat(server.hasDied()).isFalse();
        }
    }
}
