package org.biolattice.dicom.net;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Function;
import org.biolattice.dicom.SopClass;

/** Provides C-ECHO and C-STORE, handing each object to a sink that lasts as long as its association. */
public final class StorageProvider implements DicomServer.Provider {

    /** Takes the objects of one association. It is closed before the release is granted. */
    public interface Sink extends Closeable {
        /** Reads the request's data set. Throws only if the association itself fails. */
        Status store(Association.Message request) throws IOException;

        @Override
        default void close() throws IOException {}
    }

    private final Function<Association, Sink> sinks;

    public StorageProvider(Function<Association, Sink> sinks) {
        this.sinks = sinks;
    }

    @Override
    public boolean supports(String sopClassUid) {
        return sopClassUid.equals(SopClass.VERIFICATION) || SopClass.isStorage(sopClassUid);
    }

    @Override
    public void serve(Association association) throws IOException {
        try (Sink sink = sinks.apply(association)) {
            for (var next = association.receive(); next.isPresent(); next = association.receive()) {
                Association.Message request = next.get();
                association.respond(
                        request,
                        switch (request.command().operation()) {
                            case Dimse.C_ECHO -> Status.SUCCESS;
                            case Dimse.C_STORE -> sink.store(request);
                            default ->
                                new Status(Status.UNRECOGNISED_OPERATION, "only C-ECHO and C-STORE are provided");
                        });
            }
        }
    }
}
