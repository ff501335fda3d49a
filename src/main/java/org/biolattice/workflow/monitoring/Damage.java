package org.biolattice.workflow.monitoring;

import jakarta.inject.Singleton;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The studies that this process found damaged and could not mend, for a gauge to count. */
@Singleton
public class Damage {
    private final Set<String> studyKeys = ConcurrentHashMap.newKeySet();

    public void found(String studyKey) {
        studyKeys.add(studyKey);
    }

    public void mended(String studyKey) {
        studyKeys.remove(studyKey);
    }

    int count() {
        return studyKeys.size();
    }
}
