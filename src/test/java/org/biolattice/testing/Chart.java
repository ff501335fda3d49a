package org.biolattice.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The Helm chart, as Helm itself renders it. */
public final class Chart {
    public static final Path FOLDER = Path.of("helm/biolattice");

    private Chart() {}

    public static List<JsonNode> render(Path scratch, String values) throws IOException, InterruptedException {
        Path file = Files.writeString(scratch.resolve("values.yaml"), values);
        String text = Tools.run("helm", "template", "site", FOLDER, "--kube-version", "v1.30.0", "--values", file)
                .succeeded()
                .out();
        return new YAMLMapper()
                .readerFor(JsonNode.class).<JsonNode>readValues(text).readAll().stream()
                        .filter(JsonNode::isObject)
                        .toList();
    }
}
