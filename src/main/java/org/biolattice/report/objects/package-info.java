/** An analysis as DICOM objects: structured reports, a segmentation and secondary captures. */
@NullMarked
package org.biolattice.report.objects;

import org.jspecify.annotations.NullMarked;
