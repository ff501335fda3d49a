package org.biolattice.web;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.stream.Collectors;
import org.biolattice.archive.StudyEntry;
import org.biolattice.dicom.web.ArchiveUrl;
import org.biolattice.workflow.Studies;
import org.biolattice.workflow.state.Delivery;
import org.biolattice.workflow.state.Headline;
import org.biolattice.workflow.state.Review;
import org.biolattice.workflow.state.StudyProgress;
import org.jspecify.annotations.Nullable;

/**
 * A study as the API and the pages show it.
 *
 * @param stage its state, but "queued" where it is receiving and only waits for a worker or for more edits
 * @param findingsKey changes with its findings
 * @param reviewedAt of the latest review that holds; absent if none does
 * @param undelivered why results of its latest revision have not arrived; empty if nothing has gone wrong
 */
public record StudyView(
        String studyInstanceUid,
        String patientId,
        String patientName,
        String studyDate,
        String accessionNumber,
        String description,
        long instances,
        String state,
        String reason,
        Instant receivedAt,
        int revision,
        List<DeliveryView> deliveries,
        String stage,
        Headline headline,
        String findingsKey,
        @Nullable String reviewedBy,
        @Nullable Instant reviewedAt,
        List<ReviewView> reviews,
        String undelivered) {
    /** It holds while the findings are those that were reviewed. */
    public record ReviewView(String by, Instant at, boolean holds) {}

    public record DeliveryView(String destination, String result, String state, String detail) {
        static DeliveryView of(Delivery row) {
            return new DeliveryView(row.destination(), row.name(), row.state().label(), row.detail());
        }
    }

    static StudyView of(Studies.Overview overview, boolean queued) {
        StudyEntry study = overview.study();
        StudyProgress progress = overview.progress();
        return new StudyView(
                study.studyInstanceUid(),
                study.patientId(),
                study.patientName(),
                study.studyDate(),
                study.accessionNumber(),
                study.description(),
                overview.instances(),
                progress.state().label(),
                progress.reason(),
                progress.receivedAt().truncatedTo(ChronoUnit.SECONDS),
                progress.revision(),
                overview.deliveries().stream().map(DeliveryView::of).toList(),
                queued ? "queued" : progress.state().label(),
                progress.headline(),
                progress.findingsKey(),
                progress.review().map(Review::by).orElse(null),
                progress.review().map(Review::time).orElse(null),
                progress.reviews().given().stream()
                        .map(review ->
                                new ReviewView(review.by(), review.time(), review.holdsFor(progress.findingsKey())))
                        .toList(),
                overview.deliveries().stream()
                        .filter(Delivery::isInTrouble)
                        .map(delivery -> delivery.detail().contains(delivery.destination())
                                ? delivery.detail()
                                : delivery.destination() + ": " + delivery.detail())
                        .distinct()
                        .collect(Collectors.joining("; ")));
    }

    public long sentCount() {
        return deliveries.stream()
                .filter(delivery -> Delivery.State.named(delivery.state()).isDelivered())
                .count();
    }

    /** The UID as one segment of a URL's path, whatever a sender put in it. */
    public String pathSegment() {
        return ArchiveUrl.encoded(studyInstanceUid);
    }
}
