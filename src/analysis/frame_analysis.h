/* The structural observables of single frames, wherever they come from. */
#ifndef QUENCH_ANALYSIS_FRAME_ANALYSIS_H
#define QUENCH_ANALYSIS_FRAME_ANALYSIS_H

#include "observe/labels.h"
#include "observe/observer.h"
#include "store/formats/frame_writer.h"

/* Zero it and begin. Then, for each frame: fill snapshot.frame, find the bonds, and measure. */
struct quench_frame_analysis {
    struct quench_system system; /* its settings are the structural observers' */
    struct quench_snapshot snapshot;
    struct quench_graph bonds;
    struct quench_record record; /* with one sample */
};

int quench_frame_analysis_begin(struct quench_frame_analysis *analysis, struct quench_error *error);

/* Bonds the pairs within `bond` mean diameters. Refuses a box that is too small for that, and so
 * many neighbours that the analysis would take very long. */
int quench_frame_analysis_bond(struct quench_frame_analysis *analysis, double bond,
                               struct quench_error *error);

/* No bond is longer than `bond` mean diameters. */
int quench_frame_analysis_measure(struct quench_frame_analysis *analysis, double bond,
                                  struct quench_error *error);

void quench_frame_analysis_free(struct quench_frame_analysis *analysis);

/* The labels as a written frame carries them. */
static inline struct quench_frame_notes quench_notes_of(const struct quench_labels *labels)
{
    return (struct quench_frame_notes){
        .structure = labels->structure, .cluster = labels->clusters.label, .phase = labels->phase};
}

#endif
