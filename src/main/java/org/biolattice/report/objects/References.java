package org.biolattice.report.objects;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.biolattice.analysis.alignment.AlignedRun;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.volume.series.Frame;

/** References from a result to other instances. */
final class References {
    private References() {}

    static DataSet.Builder to(DataSet instance) {
        return DataSet.builder()
                .text(Tag.REFERENCED_SOP_CLASS_UID, instance.text(Tag.SOP_CLASS_UID))
                .text(Tag.REFERENCED_SOP_INSTANCE_UID, instance.text(Tag.SOP_INSTANCE_UID));
    }

    static DataSet.Builder to(Frame frame) {
        DataSet.Builder reference = to(frame.file().header());
        return frame.isOfMultiFrameObject()
                ? reference.numbers(Tag.REFERENCED_FRAME_NUMBER, frame.index() + 1)
                : reference;
    }

    /** The images of the phase on which lesions are drawn, in slice order. */
    static List<Frame> framesOf(AlignedRun run) {
        return requireNonNull(run.reference().acquisition(), "DICOM results need a DICOM source")
                .frames();
    }

    /** One item for each series, which lists its instances, each once, under the given tag. */
    static List<DataSet> bySeries(Stream<DataSet> instances, int instancesTag) {
        Map<String, Map<String, DataSet>> series = new LinkedHashMap<>();
        instances.forEach(instance -> series.computeIfAbsent(
                        instance.text(Tag.SERIES_INSTANCE_UID), uid -> new LinkedHashMap<>())
                .computeIfAbsent(
                        instance.text(Tag.SOP_INSTANCE_UID), uid -> to(instance).build()));
        return series.entrySet().stream()
                .map(entry -> DataSet.builder()
                        .text(Tag.SERIES_INSTANCE_UID, entry.getKey())
                        .items(instancesTag, List.copyOf(entry.getValue().values()))
                        .build())
                .toList();
    }
}
