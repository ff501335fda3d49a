package org.biolattice.workflow;

import jakarta.inject.Singleton;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.biolattice.archive.FileStore;
import org.biolattice.archive.query.IndexSearch;
import org.biolattice.archive.query.Level;
import org.biolattice.archive.query.Query;
import org.biolattice.dicom.DataSet;
import org.biolattice.dicom.DicomFile;
import org.biolattice.text.Causes;
import org.biolattice.workflow.state.Database;
import org.jboss.logging.Logger;

/** Searches the archive, and opens what it finds. */
@Singleton
public record Catalogue(Database database, FileStore store) {
    private static final Logger LOG = Logger.getLogger(Catalogue.class);

    public List<DataSet> find(Query query, int offset, int limit) throws IOException {
        List<DataSet> found = new ArrayList<>();
        for (IndexSearch.Match match :
                database.read(entities -> new IndexSearch(entities).find(query, offset, limit))) {
            List<Integer> unindexed = IndexSearch.unindexed(query, match);
            Optional<String> instance = unindexed.isEmpty()
                    ? Optional.empty()
                    : database.read(entities -> new IndexSearch(entities).firstInstanceOf(match));
            DataSet.Builder attributes = match.attributes().toBuilder();
            instance.flatMap(this::headerOf)
                    .ifPresent(header -> unindexed.forEach(tag -> attributes.copyRecoded(header, tag)));
            found.add(attributes.build());
        }
        return found;
    }

    /** The files of every instance that matches the query's filters, in series and instance order. */
    public List<Path> files(Query query) {
        var instances = new Query(Level.IMAGE, query.filters(), Set.of(), Set.of());
        return database.read(entities -> new IndexSearch(entities).find(instances, 0, Integer.MAX_VALUE)).stream()
                .map(match -> store.path(match.key()))
                .toList();
    }

    /** Has the study of a file that cannot be opened repaired, if the file is gone. */
    public void reportFault(Path file) {
        try {
            if (Files.notExists(file)) {
                store.claims().askForRebuild(List.of(studyKeyOf(file)));
            }
        } catch (IOException e) {
            LOG.warnf("Study %s cannot be marked for repair: %s", studyKeyOf(file), Causes.describe(e));
        }
    }

    /** Without its file, a match still has what the index holds. */
    private Optional<DataSet> headerOf(String instanceKey) {
        try {
            return Optional.of(DicomFile.open(store.path(instanceKey)).header());
        } catch (IOException e) {
            reportFault(store.path(instanceKey));
            return Optional.empty();
        }
    }

    /** Of a file from {@link #files}. */
    public static String studyKeyOf(Path file) {
        return file.getName(file.getNameCount() - 3).toString();
    }
}
