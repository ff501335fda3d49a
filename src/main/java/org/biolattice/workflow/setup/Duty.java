package org.biolattice.workflow.setup;

/** Why the service was started. */
public enum Duty {
    SERVING,
    /** It has the data folder to itself, opens no port and runs no job. */
    MAINTENANCE
}
