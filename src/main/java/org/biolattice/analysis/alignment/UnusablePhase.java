package org.biolattice.analysis.alignment;

import java.io.IOException;
import org.biolattice.analysis.phases.Phase;
import org.biolattice.checks.CheckKind;
import org.biolattice.volume.VolumeSource;

/** Names the phase, so that a run can go on without it. */
final class UnusablePhase extends IOException {
    final CheckKind kind;
    final transient VolumeSource volume;

    UnusablePhase(CheckKind kind, Phase phase, String fault) {
        super(phase.label() + " " + fault);
        this.kind = kind;
        volume = phase.volume();
    }
}
