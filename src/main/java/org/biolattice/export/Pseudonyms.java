package org.biolattice.export;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.Tag;
import org.biolattice.files.WholeFile;
import org.biolattice.report.tables.CsvWriter;
import org.biolattice.result.StudyName;

/** Random names for patients and their studies, and the key that undoes them. A key that exists is added to, so names stay the same. */
final class Pseudonyms {

    private static final List<String> COLUMNS =
            List.of("case", "patient", "patientId", "issuerOfPatientId", "studyInstanceUid", "studyDate");

    private final Path file;
    private final List<List<String>> rows = new ArrayList<>();
    private final Set<String> named = new HashSet<>();
    private final SecureRandom random = new SecureRandom();

    Pseudonyms(Path file) throws IOException {
        this.file = file;
        if (Files.exists(file)) {
            try (CSVParser table = CSVFormat.RFC4180.parse(
                    new StringReader(Files.readString(file).replace("\uFEFF", "")))) {
                table.forEach(row -> rows.add(row.toList()));
            } catch (UncheckedIOException | CharacterCodingException e) {
                rows.clear();
            }
            if (rows.isEmpty()
                    || !rows.remove(0).equals(COLUMNS)
                    || rows.stream()
                            .anyMatch(row -> row.size() != COLUMNS.size()
                                    || !row.get(0).matches("[\\w-]+")
                                    || !row.get(1).matches("\\w+"))) {
                throw new IOException(file + " is not the key of an export; name a new file");
            }
        }
    }

    /** The patient's name, a hyphen and a count, such as BL3F9A2C71-2. Patients are never joined on a blank ID. */
    String caseOf(DataSet study) {
        List<String> identity = Stream.of(
                        Tag.PATIENT_ID, Tag.ISSUER_OF_PATIENT_ID, Tag.STUDY_INSTANCE_UID, Tag.STUDY_DATE)
                .map(study::text)
                .map(CsvWriter::asText)
                .toList();
        List<List<String>> own = rows.stream()
                .filter(row -> row.subList(2, 4).equals(identity.subList(0, 2))
                        && (!identity.get(0).isBlank() || row.get(4).equals(identity.get(2))))
                .toList();
        String found = own.stream()
                .filter(row -> row.get(4).equals(identity.get(2)))
                .map(row -> row.get(0))
                .findFirst()
                .orElseGet(() -> {
                    String patient = own.isEmpty()
                            ? "BL" + HexFormat.of().withUpperCase().toHexDigits(random.nextLong(), 12)
                            : own.get(0).get(1);
                    String name = patient + "-" + (own.size() + 1);
                    rows.add(Stream.concat(Stream.of(name, patient), identity.stream())
                            .toList());
                    return name;
                });
        named.add(found);
        return found;
    }

    /** The days of each case since its patient's first, which pair her visits and give no date away. */
    void writeVisits(Path table) throws IOException {
        Map<String, Long> days = new TreeMap<>();
        Map<String, Long> firstDays = new HashMap<>();
        for (List<String> row : rows) {
            new StudyName("", "", row.get(5), "", "")
                    .date()
                    .map(LocalDate::toEpochDay)
                    .ifPresent(day -> {
                        days.put(row.get(0), day);
                        firstDays.merge(row.get(1), day, Math::min);
                    });
        }
        WholeFile.write(table, out -> {
            var csv = new CsvWriter(out, List.of("Case", "Patient ID", "Days"));
            for (List<String> row :
                    rows.stream().filter(each -> named.contains(each.get(0))).toList()) {
                Long day = days.get(row.get(0));
                csv.row(List.of(
                        row.get(0), row.get(1), day == null ? "" : day - firstDays.getOrDefault(row.get(1), day)));
            }
            csv.flush();
        });
    }

    void write() throws IOException {
        WholeFile.write(file, out -> {
            var csv = new CsvWriter(out, COLUMNS);
            for (List<String> row : rows) {
                csv.row(List.<Object>copyOf(row));
            }
            csv.flush();
        });
        if (Files.getFileAttributeView(file, PosixFileAttributeView.class) != null) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
        }
    }
}
