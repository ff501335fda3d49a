package org.biolattice.testing;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DataSetReader;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.net.DicomServer;
import org.biolattice.dicom.net.Peer;
import org.biolattice.dicom.net.Status;
import org.biolattice.dicom.net.StorageProvider;
import org.biolattice.dicom.net.Timeouts;

/** A storage provider on loopback whose answers a test can choose. */
public final class FakePacs implements Closeable {
    private final List<DataSet> stored = new CopyOnWriteArrayList<>();
    private final List<String> callers = new CopyOnWriteArrayList<>();
    private final Peer peer;
    private final DicomServer server;
    private volatile Function<DataSet, Status> answer = dataSet -> Status.SUCCESS;

    public FakePacs(Timeouts timeouts) throws IOException {
        this(timeouts, 0);
    }

    public FakePacs(Timeouts timeouts, int port) throws IOException {
        var listener = new ServerSocket(port, 50, InetAddress.getLoopbackAddress());
        peer = Peer.at(listener, "PACS");
        server = new DicomServer(
                listener,
                new StorageProvider(association -> request -> {
                    DataSet dataSet = DataSetReader.read(
                            request.dataSet(), request.channel().syntax(), DataSetReader.BulkData.LOCATE);
                    callers.add(association.peerAeTitle());
                    Status status = answer.apply(dataSet);
                    if (status.isDone()) {
                        stored.add(dataSet);
                    }
                    return status;
                }),
                timeouts);
    }

    /** The calling title of each object. */
    public List<String> callers() {
        return callers;
    }

    public Peer peer() {
        return peer;
    }

    public void answerWith(Function<DataSet, Status> newAnswer) {
        answer = newAnswer;
    }

    /** In order of arrival, repeats included. */
    public List<DataSet> stored() {
        return stored;
    }

    public List<DataSet> reportsOf(String studyUid) {
        return stored.stream()
                .filter(object -> object.text(Tag.STUDY_INSTANCE_UID).equals(studyUid)
                        && object.text(Tag.SOP_CLASS_UID).equals(SopClass.ENHANCED_SR))
                .toList();
    }

    @Override
    public void close() throws IOException {
        server.close();
    }
}
