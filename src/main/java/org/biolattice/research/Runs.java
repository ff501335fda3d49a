package org.biolattice.research;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import jakarta.inject.Singleton;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.biolattice.cohort.StudyList;
import org.biolattice.cohort.pulling.ListPull;
import org.biolattice.files.Folders;
import org.biolattice.files.JsonFiles;
import org.biolattice.model.ModelException;
import org.biolattice.report.evaluation.Evaluation;
import org.biolattice.text.Causes;
import org.biolattice.text.Decimals;
import org.biolattice.workflow.setup.NodeSettings;
import org.biolattice.workflow.setup.ServingModel;
import org.jboss.logging.Logger;

/** Starts, watches and lists the research page's runs. */
@Singleton
public class Runs {
    private static final Logger LOG = Logger.getLogger(Runs.class);
    private static final int LISTED = 50;

    /** A long run, and a look at some figures meanwhile. */
    private static final int MOST_AT_ONCE = 2;

    private final ResearchRoot root;
    private final NodeSettings settings;
    private final ServingModel serving;
    private final NodePull pulls;
    private final Clock clock;
    private final Path folder;

    Runs(ResearchRoot root, NodeSettings settings, ServingModel serving, NodePull pulls, Clock clock) {
        this.pulls = pulls;
        this.root = root;
        this.settings = settings;
        this.serving = serving;
        this.clock = clock;
        folder = settings.dataDir().toAbsolutePath().resolve("research");
    }

    /** Empty if as many are running as may. Wrong options are an {@link IllegalArgumentException}. */
    public synchronized Optional<RunFolder> start(Task task, Map<String, String> options) throws IOException {
        List<String> words = new ArrayList<>(task.words(options, root));
        ListPull pull =
                task == Task.PULL ? pulls.plan(options, root.resolve(requireNonNull(options.get("out")))) : null;
        List<Run> running = new ArrayList<>();
        for (RunFolder earlier : latest()) {
            Run run = earlier.run();
            if (run.running()) {
                running.add(run);
            }
            if (task == Task.WEAVE
                    && run.command().equals(task.label())
                    && !run.state().equals("failed")
                    && isSame("out", options, run)
                    && !isSame("cohort", options, run)
                    && !Folders.list(root.resolve(requireNonNull(options.get("out"))))
                            .isEmpty()) {
                throw new IllegalArgumentException(
                        "run " + run.id() + " wove another cohort into that folder; choose a new one");
            }
        }
        for (Run run : running) {
            if (isSame("out", options, run)) {
                return Optional.empty();
            }
        }
        if (running.size() >= MOST_AT_ONCE
                || running.stream().anyMatch(run -> run.command().equals(task.label()))) {
            return Optional.empty();
        }
        int id = ids().findFirst().orElse(0) + 1;
        var files = new RunFolder(
                Files.createDirectory(Files.createDirectories(folder).resolve(String.valueOf(id))));
        words.addAll(nodeOptions(task, options, files));
        var run = new Run(id, task.label(), options, clock.instant().getEpochSecond(), Run.RUNNING, "");
        files.save(run);
        Runnable watching;
        if (pull == null) {
            Process process = ChildProcess.start(words, files.path());
            watching = () -> watch(process, run, files);
        } else {
            watching = () -> pull(pull, run, files);
        }
        var watcher = new Thread(watching, "research-" + id);
        watcher.setDaemon(true);
        watcher.start();
        return Optional.of(files);
    }

    public List<RunFolder> latest() throws IOException {
        return ids().mapToObj(this::find)
                .flatMap(Optional::stream)
                .limit(LISTED)
                .toList();
    }

    public Optional<RunFolder> find(int id) {
        return Optional.of(new RunFolder(folder.resolve(String.valueOf(id)))).filter(RunFolder::exists);
    }

    /** The reports and pictures that a finished run left, by name. */
    public Map<String, Path> files(RunFolder files) throws IOException {
        Run run = files.run();
        Map<String, Path> shown = new TreeMap<>();
        for (Path file : listed(outputsOf(files))) {
            if (Task.named(run.command()).shows(Folders.nameOf(file))) {
                shown.put(Folders.nameOf(file), file);
            }
        }
        return shown;
    }

    /** Whether a later run of the same command has written to its output folder. */
    public boolean isReplaced(Run run) throws IOException {
        for (RunFolder files : latest()) {
            Run other = files.run();
            if (other.id() > run.id()
                    && other.command().equals(run.command())
                    && !other.state().equals("failed")
                    && isSame("out", run.options(), other)) {
                return true;
            }
        }
        return false;
    }

    /** A run from an earlier release has no copies, and its output folder serves for as long as it is its own. */
    private Optional<Path> outputsOf(RunFolder files) throws IOException {
        Run run = files.run();
        String out = run.options().get("out");
        if (!run.state().equals("done")) {
            return Optional.empty();
        }
        return out == null
                ? Optional.of(files.path())
                : Files.exists(files.copies())
                        ? Optional.of(files.copies())
                        : isReplaced(run) ? Optional.empty() : Optional.of(root.resolve(out));
    }

    private static List<Path> listed(Optional<Path> folder) throws IOException {
        return folder.isEmpty()
                ? List.of()
                : Folders.list(folder.get()).stream()
                        .filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
                        .toList();
    }

    private static boolean isSame(String pathOption, Map<String, String> options, Run run) {
        String one = options.get(pathOption);
        String other = run.options().get(pathOption);
        return one != null
                && other != null
                && Path.of(one).normalize().equals(Path.of(other).normalize());
    }

    /** A picture that a finished validation's page shows, by its folder and name there. */
    public Optional<Path> picture(RunFolder files, String folderName, String name) throws IOException {
        return listed(outputsOf(files)
                        .filter(outputs -> folderName.equals("cases") && name.endsWith(".jpg"))
                        .map(outputs -> outputs.resolve(folderName)))
                .stream()
                .filter(file -> Folders.nameOf(file).equals(name))
                .findFirst();
    }

    /** The one figure that sums up a finished run; empty if it has none. */
    public String headline(RunFolder files) {
        try {
            Map<String, Path> left = files(files);
            if (left.containsKey(Evaluation.JSON_FILE)) {
                JsonNode auc = JsonFiles.read(left.get(Evaluation.JSON_FILE), ObjectNode.class, "an evaluation")
                        .path("auc");
                return auc.isNumber() ? "AUC " + Decimals.fixed(auc.asDouble(), 2) : "";
            }
            return files.run().command().equals(Task.VALIDATE.label())
                    ? files.output()
                            .lines()
                            .filter(line -> line.startsWith("First finding"))
                            .findFirst()
                            .orElse("")
                            .replaceAll(" {2,}", ": ")
                    : "";
        } catch (IOException | IllegalArgumentException moved) {
            return "";
        }
    }

    /** The model is first tried in another process, so one that crashes TensorFlow cannot take the node with it. */
    public void serve(String model) throws IOException {
        Path source = root.resolve(model);
        serving.choose(source, copy -> {
            Process process = ChildProcess.start(List.of("model", "check", copy.toString(), "--device=cpu"), copy);
            try {
                if (!process.waitFor(2, TimeUnit.MINUTES)) {
                    throw new ModelException("the model did not load within 2 minutes");
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new InterruptedIOException();
            } finally {
                process.destroyForcibly();
            }
            if (process.exitValue() != 0) {
                throw new ModelException(ChildProcess.causeOfFailure(process.exitValue(), new RunFolder(copy).log())
                        .replace(copy.toString(), source.toString()));
            }
        });
    }

    private List<String> nodeOptions(Task task, Map<String, String> options, RunFolder files) throws IOException {
        List<String> words =
                new ArrayList<>(task == Task.PREDICT ? List.of() : List.of("--progress=" + files.progressFile()));
        if (task == Task.EVALUATE) {
            words.add("--out=" + files.path());
        }
        if (task == Task.ANALYZE) {
            words.add("--all");
        }
        if (task == Task.EXPORT || task == Task.DEIDENTIFY) {
            words.add("--data-dir=" + settings.dataDir().toAbsolutePath());
        }
        if (Set.of(Task.EVALUATE, Task.PREDICT, Task.ANALYZE).contains(task) && !options.containsKey("model")) {
            serving.folder().ifPresent(model -> words.add("--model=" + model));
        }
        words.addAll(NodeFlags.of(settings.analysis(), task, options.keySet()));
        return words;
    }

    private void pull(ListPull pull, Run run, RunFolder files) {
        try {
            Run ended;
            try {
                ended = NodePull.run(
                        pull,
                        StudyList.read(root.resolve(requireNonNull(run.options().get("list")))),
                        run,
                        files);
                files.copyFrom(root.resolve(requireNonNull(run.options().get("out"))), Task.PULL);
            } catch (IOException e) {
                ended = run.ended("failed", Causes.describe(e));
            }
            files.save(ended);
        } catch (IOException | InterruptedException e) {
            LOG.warnf("Research run %d cannot be followed: %s", run.id(), Causes.describe(e));
        }
    }

    private void watch(Process process, Run run, RunFolder files) {
        try {
            while (!process.waitFor(250, TimeUnit.MILLISECONDS)) {
                files.showLife();
                if (files.isCancelled()) {
                    process.destroyForcibly();
                }
            }
            String out = run.options().get("out");
            if (process.exitValue() == 0 && out != null) {
                files.copyFrom(root.resolve(out), Task.named(run.command()));
            }
            files.save(
                    process.exitValue() == 0
                            ? run.ended("done", "")
                            : files.isCancelled()
                                    ? run.ended("cancelled", "start the run again to resume it")
                                    : run.ended(
                                            "failed", ChildProcess.causeOfFailure(process.exitValue(), files.log())));
        } catch (IOException | InterruptedException | IllegalArgumentException e) {
            LOG.warnf("Research run %d was stopped, since it cannot be followed: %s", run.id(), Causes.describe(e));
            process.destroyForcibly();
        }
    }

    /** The latest first. */
    private IntStream ids() throws IOException {
        return Folders.list(folder).stream()
                .map(Folders::nameOf)
                .filter(name -> name.matches("\\d{1,9}"))
                .map(Integer::valueOf)
                .sorted(Comparator.reverseOrder())
                .mapToInt(Integer::intValue);
    }
}
