package org.biolattice.analysis;

import java.io.IOException;
import java.util.List;
import org.biolattice.analysis.alignment.OutOfScope;
import org.biolattice.analysis.alignment.RunAligner;
import org.biolattice.analysis.alignment.RunSelector;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.analysis.phases.StudyLayout;
import org.biolattice.checks.Checked;
import org.biolattice.dicom.DicomFile;

/** A study's images, as they were stored. They are read on demand, so their files must stay open. */
public sealed interface StudyImages {
    /** Never empty. A failure says why the study has no dynamic run. */
    Checked<List<RunAligner.Aligned>> align(AnalysisSettings settings) throws IOException;

    record Dicom(List<DicomFile> files) implements StudyImages {
        @Override
        public Checked<List<RunAligner.Aligned>> align(AnalysisSettings settings) throws IOException {
            return align(settings, StudyLayout.of(files, settings.siteRules()));
        }

        Checked<List<RunAligner.Aligned>> align(AnalysisSettings settings, StudyLayout layout) throws IOException {
            return Checked.gather(checks -> {
                checks.addAll(layout.checks());
                return new RunSelector(settings.siteRules(), settings.motionCorrection())
                        .select(files, layout, !settings.regions().isEmpty())
                        .addingTo(checks);
            });
        }
    }

    /** Volumes that carry no headers, such as NIfTI, in time order. */
    record Volumes(List<Phase> phases) implements StudyImages {
        @Override
        public Checked<List<RunAligner.Aligned>> align(AnalysisSettings settings) throws IOException {
            if (phases.size() < 2) {
                throw new OutOfScope("not a dynamic study: it holds one volume");
            }
            return Checked.gather(checks -> List.of(
                    RunAligner.align(phases, settings.motionCorrection()).addingTo(checks)));
        }
    }
}
