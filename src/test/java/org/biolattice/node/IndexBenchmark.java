package org.biolattice.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;

/** Times the list page and QIDO-RS on an index of 100,000 instances, as a part of {@link Benchmark}. */
final class IndexBenchmark {
    private static final int WARM_UP = 10;
    private static final int RUNS = 21;

    private static final List<String> FILL = List.of(
            "insert into study select '1.2.' || x, '1.2.' || x, 'P' || x, 'Name' || x || '^Given', '', 'F', formatdatetime(dateadd(day, mod(x * 37, 3000), date '2015-01-01'), 'yyyyMMdd'), '0900', '1', 'A' || x, '', 'MRI BREAST', '', '=name' || x || '^given=', '==', lower('P' || x || ' name' || x || '^given a' || x || ' mri breast') from system_range(1, 10000)",
            "insert into series select s.id || '/' || x, s.id, s.id || '.' || x, case when x < 8 then 'MR' else 'SR' end, x, 'dyn', '', '', 1 from study s, system_range(1, 10)",
            "insert into instance select id || '/1', id, series_instance_uid || '.1', '1.2.840.10008.5.1.4.1.1.4', '1.2.840.10008.1.2', 1 from series",
            "insert into study_progress (study_id, state, reason, arrival, attempts, received_at, revision, choice, chosen_at, stored_bytes, findings_key) select id, 'ANALYSED', '1 enhancing finding', 1, 1, dateadd(second, rownum(), timestamp with time zone '2024-01-01 00:00:00Z'), 0, ';', now(), 0, '' from study");

    private IndexBenchmark() {}

    static void measure(Path folder, Measurements table) throws Exception {
        new RunningNode(folder, "").close();
        try (Connection connection = DriverManager.getConnection("jdbc:h2:" + folder.resolve("data/index"), "sa", "");
                Statement statement = connection.createStatement()) {
            for (String insert : FILL) {
                statement.execute(insert);
            }
            statement.execute("shutdown");
        }
        // With results but no images, they pass for an archive whose disk is away, and so stay in the index.
        for (int study = 1; study <= 10_000; study++) {
            Files.createDirectories(folder.resolve("data/results/1.2." + study));
        }
        HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        try (var node = new RunningNode(folder, "")) {
            // Each run asks something new, so that the database's cache of results cannot answer.
            for (String path : List.of(
                    "?page=1#",
                    "?q=name9#",
                    "?q=given+breast+2016..2019+name#",
                    "dicom-web/studies?limit=101&offset=#&includefield=00081030,00080060",
                    "dicom-web/studies?limit=101&PatientName=*name9#*&fuzzymatching=true",
                    "dicom-web/studies?limit=101&offset=#&StudyDate=20180101-20191231&ModalitiesInStudy=MR")) {
                double[] millis = new double[WARM_UP + RUNS];
                for (int run = 0; run < millis.length; run++) {
                    long start = System.nanoTime();
                    HttpResponse<String> response = client.send(
                            HttpRequest.newBuilder(
                                            URI.create(node.httpUrl + path.replace("#", String.valueOf(10 + run))))
                                    .build(),
                            HttpResponse.BodyHandlers.ofString());
                    millis[run] = (System.nanoTime() - start) / 1e6;
                    assertThat(response.body()).contains("Given");
                }
                table.row(
                        "With 100,000 instances indexed, `/" + path + "`",
                        "%.0f ms; the first %.0f ms"
                                .formatted(
                                        Arrays.stream(millis)
                                                .skip(WARM_UP)
                                                .sorted()
                                                .toArray()[RUNS / 2],
                                        millis[0]),
                        "");
            }
        }
    }
}
