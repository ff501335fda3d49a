package org.biolattice.deidentification;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.biolattice.cli.Commands;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.SopClass;
import org.biolattice.dicom.Tag;
import org.biolattice.dicom.Vr;
import org.biolattice.testing.SmallStudy;
import org.biolattice.testing.TestData;
import org.biolattice.testing.Tools;
import org.biolattice.volume.series.Frame;
import org.biolattice.volume.series.FrameKey;
import org.biolattice.volume.series.SignalScale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

public class DeidentifyTest {

    private static final List<String> PLANTED = List.of(
            "Zwölfling",
            "Zwoelfling",
            "Ottilie",
            "7734120",
            "ACC55102",
            "19610412",
            "20240229",
            "12.04.1961",
            "Feb 29, 2024",
            "Hausarzt");

    /** Every text attribute that the dictionary has, at the top and in a sequence; a private block; and the file's name. */
    public static final String PLANT = """
            import sys, os, warnings, pydicom
            from pydicom.datadict import DicomDictionary
            warnings.simplefilter('ignore')
            words = 'Zwölfling OTTILIE 7734120 ACC55102 12.04.1961 20240229 Feb 29, 2024 zwoelfling'
            def plant(ds, everywhere):
                for tag, (vr, _, _, _, keyword) in DicomDictionary.items():
                    if tag >> 16 < 8 or keyword in ('SpecificCharacterSet', 'PatientName', 'PatientID', 'AccessionNumber'): continue
                    if vr in ('LO', 'SH', 'ST', 'LT', 'UT', 'UC', 'PN', 'AE', 'UR') and (everywhere or tag in ds):
                        ds.add_new(tag, vr, str(ds[tag].value or '') + ' ' + words if tag in ds and vr in ('LO', 'SH') and ds[tag].VM < 2 else 'Ottilie' if vr in ('AE', 'UR') else words)
                    elif vr in ('DA', 'DT') and everywhere and tag not in ds:
                        ds.add_new(tag, vr, '20240229')
                ds.private_block(0x0077, 'Ottilie', create=True).add_new(1, 'LO', words)
                ds.private_block(0x0077, 'Ottilie').add_new(2, 'OB', words.encode())
            source, out = sys.argv[1:]
            os.makedirs(out + '/Zwölfling')
            for n, path in enumerate(sorted(os.path.join(d, f) for d, _, fs in os.walk(source) for f in fs if f != 'LICENSE')):
                ds = pydicom.dcmread(path)
                ds.decode()
                ds.SpecificCharacterSet = 'ISO_IR 192'
                plant(ds, n % 40 == 0)
                inner = pydicom.Dataset()
                plant(inner, n % 40 == 0)
                ds.AnatomicRegionModifierSequence = [inner]
                ds.PatientName, ds.PatientID, ds.AccessionNumber, ds.PatientBirthDate = 'Zwölfling^Ottilie', '7734120', 'ACC55102', '19610412'
                ds.ReferringPhysicianName, ds.ScanOptions = 'Hausarzt^Hugo', ['FS', 'OTTILIE']
                ds.preamble = b'Ottilie'.ljust(128)
                ds.file_meta.SourceApplicationEntityTitle = 'Ottilie'
                ds.save_as(f'{out}/Zwölfling/Ottilie_7734120_{n}.dcm')
            """;

    @TempDir
    Path folder;

    @Test
    void nothingThatWasPlantedIsLeftInAnyByte() throws Exception {
        Path planted = folder.resolve("planted");
        Tools.python(PLANT, new SmallStudy(SmallStudy.TINY).write(folder), planted);

        assertNothingPlantedIn(copied(planted, "out"));
    }

    @Test
    void copiesAreValidGiveTheSameNumbersAndDaysAndAreTheSameLater() throws Exception {
        Path visits = Files.createDirectory(folder.resolve("visits"));
        new SmallStudy(SmallStudy.TINY).write(visits);
        Path later = new SmallStudy(SmallStudy.TINY)
                .asNewStudy()
                .editAll(image -> image.text(Tag.STUDY_DATE, "20000301"))
                .write(visits);

        Path out = copied(visits, "out");
        Files.writeString(
                folder.resolve("key.csv"),
                Files.readString(folder.resolve("key.csv")).replace(',', ';').strip(),
                StandardCharsets.UTF_16);
        Path again = copied(later, "again");

        for (Path copy : Tools.filesIn(again)) {
            assertThat(out.resolve(again.relativize(copy))).hasSameBinaryContentAs(copy);
        }
        Tools.assertValid(Tools.filesIn(out).get(0));
        assertThat(measuresOf(out)).isEqualTo(measuresOf(visits)).hasSize(3);
    }

    @Test
    void whatMayHaveBurntInTextIsListedAndDamageLeavesNoHalfFile() throws Exception {
        var study = new SmallStudy(SmallStudy.TINY)
                .edit(1, image -> image.text(Tag.BURNED_IN_ANNOTATION, "YES"))
                .edit(2, image -> image.text(Tag.SOP_CLASS_UID, SopClass.SECONDARY_CAPTURE));
        Path source = study.write(folder);
        Files.write(source.resolve("0000"), Arrays.copyOf(Files.readAllBytes(source.resolve("0000")), 2000));

        Tools.Outcome outcome =
                Commands.run("deidentify", source, "--out", folder.resolve("out"), "--key", folder.resolve("key.csv"));

        int slices = study.phases.get(0).size();
        assertThat(outcome.err()).contains("1 files are damaged");
        assertThat(Tools.filesIn(folder.resolve("out"))).hasSize(slices - 1);
        assertThat(Files.readAllLines(folder.resolve("key-left-out.csv"))).hasSize(2 + 2 * slices);
        assertThat(Commands.run(
                                "deidentify",
                                source,
                                "--out",
                                folder.resolve("out"),
                                "--key",
                                folder.resolve("out/key.csv"))
                        .err())
                .contains("must lie outside");
        assertThat(Commands.run(
                                "deidentify",
                                source,
                                "--out",
                                source.resolve("out"),
                                "--key",
                                folder.resolve("key.csv"))
                        .err())
                .contains("never changed");
    }

    @Test
    void everyVendorsImagesKeepTheirPixelsScalesAndBValues() throws Exception {
        var deidentifier = new Deidentifier(Key.open(folder.resolve("key.csv")), folder.resolve("out"));
        List<DicomFile> images = TestData.files(TestData.path("corpus")).stream()
                .filter(file -> Deidentifier.objectionTo(file.header()).isEmpty()
                        && !file.seriesInstanceUid().isEmpty())
                .toList();
        assertThat(images).hasSizeGreaterThan(50);
        for (DicomFile image : images) {
            DicomFile copy = DicomFile.open(deidentifier.copy(image.path()));
            assertThat(pixelsOf(copy)).as(image.path().toString()).isEqualTo(pixelsOf(image));
            if (SopClass.isMrImage(image.sopClassUid())) {
                assertThat(signalOf(copy)).as(image.path().toString()).isEqualTo(signalOf(image));
            }
        }
    }

    public static void assertNothingPlantedIn(Path out) throws IOException {
        for (Path copy : Tools.filesIn(out)) {
            String bytes = (out.relativize(copy) + new String(Files.readAllBytes(copy), UTF_8))
                    .replaceAll("2\\.25\\.\\d+", "")
                    .toLowerCase(Locale.ROOT);
            assertThat(PLANTED).as(copy.toString()).noneMatch(word -> bytes.contains(word.toLowerCase(Locale.ROOT)));
        }
    }

    private Path copied(Path source, String name) {
        Commands.run("deidentify", source, "--out", folder.resolve(name), "--key", folder.resolve("key.csv"))
                .succeeded();
        return folder.resolve(name);
    }

    /** The findings, without the three columns that say whose they are. */
    private List<String> measuresOf(Path cohort) throws IOException {
        Path out = Files.createTempDirectory(folder, "results");
        Commands.run("analyze", cohort, "--all", "--no-motion-correction", "--out", out)
                .succeeded();
        return Files.readAllLines(out.resolve("findings.csv")).stream()
                .map(row -> row.split(",", 4)[3].replaceFirst(",[^,]*$", ""))
                .toList();
    }

    private static List<String> signalOf(DicomFile file) throws IOException {
        return Frame.of(file).stream()
                .map(frame -> SignalScale.of(frame) + " " + FrameKey.B_VALUE.of(frame) + " "
                        + FrameKey.ACQUISITION_TIME.of(frame))
                .toList();
    }

    private static byte[] pixelsOf(DicomFile file) throws IOException {
        var bytes = new ByteArrayOutputStream();
        Element pixels = file.header().element(Tag.PIXEL_DATA);
        if (pixels instanceof Element.Bulk bulk) {
            file.copyValue(bulk, bytes);
        } else if (pixels instanceof Element.Fragments compressed) {
            for (Element.Extent fragment : compressed.fragments()) {
                file.copyValue(new Element.Bulk(Tag.PIXEL_DATA, Vr.OB, fragment), bytes);
            }
        }
        return bytes.toByteArray();
    }
}
