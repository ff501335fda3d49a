package org.biolattice.research;

import java.util.List;
import org.biolattice.model.training.Epoch;
import org.jspecify.annotations.Nullable;

/**
 * How far a long command has come, as it writes it to the file that {@code --progress} names.
 *
 * @param secondsLeft absent until the pace is known
 * @param epochs those of the network that is being trained
 */
public record Progress(int done, int total, @Nullable Long secondsLeft, String text, List<Epoch> epochs) {

    public String describe() {
        if (secondsLeft == null || done == total) {
            return text;
        }
        long minutes = Math.round(secondsLeft / 60.0);
        return text + "; "
                + (secondsLeft < 100
                        ? secondsLeft + " s"
                        : minutes < 100 ? minutes + " min" : minutes / 60 + " h " + minutes % 60 + " min")
                + " left";
    }
}
