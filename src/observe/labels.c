#include "observe/labels.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/common_neighbours.h"
#include "observe/laves.h"

static int find_phases(struct quench_labels *labels, const struct quench_frame *frame,
                       const struct quench_settings *settings, struct quench_error *error)
{
    struct quench_laves_weights weights;
    struct quench_graph shells = {0};
    QUENCH_TRY(quench_laves_weights_for(settings, &weights, error));
    labels->phase = quench_allocate(frame->count, sizeof *labels->phase);
    if (!labels->phase)
        return quench_out_of_memory(error);
    int status = quench_laves_classify(frame, &weights, &shells, labels->phase, error);
    quench_graph_free(&shells);
    return status;
}

int quench_labels_find(struct quench_labels *labels, const struct quench_frame *frame,
                       const struct quench_graph *bonds, const struct quench_settings *settings,
                       struct quench_error *error)
{
    free(labels->phase);
    labels->phase = NULL;
    if (!quench_reallocate(&labels->structure, frame->count, sizeof *labels->structure))
        return quench_out_of_memory(error);
    QUENCH_TRY(quench_common_neighbours(bonds, NULL, 0, NULL, labels->structure, error));
    QUENCH_TRY(quench_clusters_find(&labels->clusters, bonds, NULL, error));
    if (!quench_laves_suits(settings, quench_size_ratio_of(frame)))
        return QUENCH_OK;
    return find_phases(labels, frame, settings, error);
}

void quench_labels_free(struct quench_labels *labels)
{
    free(labels->structure);
    free(labels->phase);
    quench_clusters_free(&labels->clusters);
    *labels = (struct quench_labels){0};
}
