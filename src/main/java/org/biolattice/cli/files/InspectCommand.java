package org.biolattice.cli.files;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.biolattice.cli.terminal.Subcommand;
import org.biolattice.conversion.FileFacts;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.dicom.Element;
import org.biolattice.dicom.FileScan;
import org.biolattice.dicom.Tag;
import org.biolattice.files.JsonFiles;
import org.biolattice.text.Causes;
import org.biolattice.volume.VolumeImage;
import org.biolattice.volume.formats.ImageFiles;
import org.biolattice.volume.nifti.NiftiImage;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "inspect",
        description = "Print the header and pixel statistics of DICOM, NIfTI, NRRD or MetaImage files.")
public final class InspectCommand extends Subcommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "A file; or a folder or zip, for each DICOM file in it.")
    private List<Path> paths;

    @Option(names = "--json", description = "Print one line of JSON for each file.")
    private boolean json;

    private int failures;
    private String lastCause = "";

    @Override
    protected void run() throws IOException {
        for (Path path : paths) {
            try {
                inspect(path);
            } catch (IOException e) {
                fail(path, Causes.describe(e));
            }
        }
        if (failures > 0) {
            throw new IOException(failures == 1 ? lastCause : failures + " files could not be read");
        }
    }

    private void inspect(Path path) throws IOException {
        if (NiftiImage.looksLikeNifti(path)) {
            try (NiftiImage image = NiftiImage.open(path)) {
                print(FileFacts.of(path, image), image.header().dicom());
            }
            return;
        }
        if (ImageFiles.recognises(path)) {
            try (VolumeImage image = ImageFiles.open(path)) {
                print(FileFacts.ofRaw(path, image), null);
            }
            return;
        }
        try (FileScan scan = FileScan.of(path, FileScan.Progress.NONE)) {
            if (scan.files().isEmpty() && scan.unreadable().isEmpty()) {
                // Named by itself, even a DICOMDIR is shown.
                if (Files.isDirectory(path) || !DicomFile.looksLikeDicom(path)) {
                    throw new IOException("neither DICOM nor NIfTI, NRRD or MetaImage");
                }
                inspect(DicomFile.open(path));
            }
            scan.files().forEach(this::inspect);
            scan.unreadable().forEach(file -> fail(file.path(), file.cause()));
        }
    }

    private void inspect(DicomFile file) {
        try {
            print(FileFacts.of(file), file.header());
        } catch (IOException e) {
            fail(file.path(), Causes.describe(e));
        }
    }

    private void fail(Path path, String cause) {
        failures++;
        lastCause = cause.startsWith(path.toString()) ? cause : path + ": " + cause;
        print(JsonFiles.object().put("file", path.toString()).put("error", cause), null);
    }

    private void print(ObjectNode facts, @Nullable DataSet header) {
        if (json) {
            out().println(facts);
            return;
        }
        facts.forEachEntry((key, value) -> {
            if (!value.isNull()) {
                out().printf(
                                "%-18s %s%n",
                                key, Causes.oneLine(value.isValueNode() ? value.asText() : value.toString()));
            }
        });
        if (header != null) {
            print(header, "");
        }
        out().println();
    }

    private void print(DataSet dataSet, String indent) {
        for (Element element : dataSet.elements()) {
            out().printf("%-58s %s %s%n", indent + Tag.describe(element.tag()), element.vr(), value(dataSet, element));
            List<DataSet> items = dataSet.items(element.tag());
            for (int i = 0; i < items.size(); i++) {
                out().println(indent + "  item " + (i + 1));
                print(items.get(i), indent + "    ");
            }
        }
    }

    private static String value(DataSet dataSet, Element element) {
        if (element instanceof Element.Bulk bulk) {
            return "(" + bulk.extent().length() + " bytes)";
        }
        if (element instanceof Element.Fragments pixels) {
            return "(" + Math.max(0, pixels.fragments().size() - 1) + " fragments)";
        }
        if (element instanceof Element.Value value && value.vr().isOpaque()) {
            return "(" + value.bytes().length + " bytes)";
        }
        String text = Causes.oneLine(dataSet.text(element.tag()));
        return text.length() > 200 ? text.substring(0, 200) + "..." : text;
    }
}
