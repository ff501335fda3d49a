package org.biolattice.analysis.lesions;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.biolattice.analysis.phases.VolumeInput;
import org.biolattice.checks.Check;
import org.biolattice.checks.CheckKind;
import org.biolattice.checks.Checked;
import org.biolattice.checks.Refusal;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.files.Folders;
import org.biolattice.text.Phrases;
import org.biolattice.volume.Label;
import org.biolattice.volume.Mask;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.formats.LabelMaps;
import org.biolattice.volume.series.Segments;
import org.biolattice.volume.series.StructureSet;
import org.jspecify.annotations.Nullable;

/** Picks the lesions among the regions of a label map, a DICOM Segmentation or an RT Structure Set. */
public final class MaskFile {
    private static final Pattern LESION =
            Pattern.compile("(?i)tumou?r|lesion|mass|cancer|carcinoma|neoplasm|gtv|nme|dcis|finding|focus");

    private static final Pattern NO_LESION = Pattern.compile(
            "(?i)breast|gland|parenchyma|fgt|fat|adipose|skin|nipple|vessel|muscle|pectoral|chest|heart|lung|liver|body|external|implant|organ|anatomical|background|[cp]tv");

    private MaskFile() {}

    /** One region for each lesion, of which there must be some. */
    public static Checked<List<GivenRegion>> regions(Path file, @Nullable String wanted) throws IOException {
        Checked<List<Mask>> lesions = lesions(file, wanted);
        if (lesions.value().isEmpty()) {
            throw new Refusal(CheckKind.NOT_A_MASK, Folders.nameOf(file) + " is not a mask: it is empty");
        }
        return new Checked<>(
                lesions.value().stream()
                        .<GivenRegion>map(GivenRegion.Voxels::new)
                        .toList(),
                lesions.checks());
    }

    /** The voxels of each lesion, in the file's order. An empty mask has none. */
    public static List<Mask> labels(Path file) throws IOException {
        return lesions(file, null).value();
    }

    /** Those with the wanted name or number; if none is wanted, all that are not named or coded as anatomy. */
    public static Checked<List<Mask>> lesions(Path file, @Nullable String wanted) throws IOException {
        if (Files.isRegularFile(file) && DicomFile.looksLikeDicom(file)) {
            return lesions(DicomFile.open(file), wanted);
        }
        try (VolumeImage image = VolumeInput.oriented(file)) {
            List<Check> checks = new ArrayList<>();
            image.checks().stream()
                    .filter(check -> check.kind() == CheckKind.NIFTI_FORMS_DIFFER)
                    .forEach(check -> checks.add(check.about(Folders.nameOf(file))));
            return new Checked<>(
                    chosen(LabelMaps.labels(image, file), wanted, Folders.nameOf(file))
                            .addingTo(checks),
                    checks);
        }
    }

    public static Checked<List<Mask>> lesions(DicomFile file, @Nullable String wanted) throws IOException {
        if (!isMask(file.header())) {
            throw new Refusal(
                    CheckKind.NOT_A_MASK,
                    Folders.nameOf(file.path()) + " is DICOM, but not a Segmentation or a Structure Set");
        }
        List<Label> labels =
                StructureSet.isOne(file.header()) ? StructureSet.labels(file.header()) : Segments.labels(file);
        return chosen(labels, wanted, "the segmentation");
    }

    public static boolean isMask(DataSet header) {
        return Segments.isSegmentation(header) || StructureSet.isOne(header);
    }

    private static Checked<List<Mask>> chosen(List<Label> labels, @Nullable String wanted, String subject)
            throws IOException {
        List<Label> named = labels.stream()
                .filter(label ->
                        label.name().equalsIgnoreCase(String.valueOf(wanted).strip()))
                .toList();
        List<Label> taken = wanted != null && !named.isEmpty()
                ? named
                : labels.stream()
                        .filter(label -> wanted == null
                                ? mayBeLesion(label)
                                : wanted.strip().equals(String.valueOf(label.number())))
                        .toList();
        if (taken.isEmpty() && !labels.isEmpty()) {
            String all = Phrases.joined(labels, ", ", Label::title);
            throw new Refusal(
                    CheckKind.NOT_A_MASK,
                    wanted == null
                            ? subject + " marks anatomy and no lesion: " + all + "; --mask-label takes one all the same"
                            : subject + " has no label " + wanted + "; it has " + all);
        }
        if (taken.size() > Segments.MOST) {
            throw new Refusal(
                    CheckKind.NOT_A_MASK,
                    subject + " has more than " + Segments.MOST + " regions; name one with --mask-label");
        }
        List<Mask> masks = new ArrayList<>();
        for (Label label : taken) {
            Optional.of(label.voxels().run())
                    .filter(mask -> !mask.isEmpty())
                    .ifPresent(mask -> masks.add(mask.trimmed(0)));
        }
        List<Label> others =
                labels.stream().filter(label -> !taken.contains(label)).toList();
        return others.isEmpty() || wanted != null
                ? Checked.of(masks)
                : Checked.of(
                        masks,
                        Check.info(
                                        CheckKind.ANATOMY_IN_MASK,
                                        subject + " also marks anatomy: " + Phrases.joined(others, ", ", Label::title))
                                .fixedBy("that was left out"));
    }

    /** The name counts first, since tools leave a default code on whatever is drawn. */
    private static boolean mayBeLesion(Label label) {
        return Stream.of(label.name(), label.meaning())
                .filter(text ->
                        LESION.matcher(text).find() || NO_LESION.matcher(text).find())
                .findFirst()
                .map(text -> LESION.matcher(text).find())
                .orElse(true);
    }
}
