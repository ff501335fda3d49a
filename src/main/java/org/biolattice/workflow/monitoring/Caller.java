package org.biolattice.workflow.monitoring;

/**
 * Who did something, for the audit log.
 *
 * @param who a user's name or an AE title; empty if nobody signed in
 */
public record Caller(String who, String address) {
    /** The node, acting by itself. */
    public static final Caller NODE = new Caller("(node)", "");
}
