#include "observe/labels.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/common_neighbours.h"
#include "observe/laves.h"
#include "observe/open_lattice.h"

static int find_phases(struct quench_labels *labels, const struct quench_frame *frame,
                       const struct quench_settings *settings, struct quench_error *error)
{
    struct quench_laves_weights weights;
    struct quench_graph shells = {0};
    QUENCH_TRY(quench_laves_weights_for(settings, &weights, error));
    QUENCH_TRY(quench_new(labels->phase, frame->count, error));
    int status = quench_laves_classify(frame, &weights, &shells, labels->phase, error);
    quench_graph_free(&shells);
    return status;
}

/* Particles with orientations may make open lattices. */
static int find_solid(struct quench_labels *labels, const struct quench_frame *frame,
                      const struct quench_graph *bonds, struct quench_error *error)
{
    size_t open;
    return frame->orientation ? quench_patchy_solid_find(&labels->solid, frame, bonds, &open, error)
                              : quench_solid_find(&labels->solid, frame, error);
}

/* Common neighbours say little in a plane. */
static int find_flat_structure(struct quench_labels *labels, const struct quench_frame *frame,
                               const struct quench_graph *bonds, struct quench_error *error)
{
    QUENCH_TRY(find_solid(labels, frame, bonds, error));
    for (size_t i = 0; i < frame->count; i++)
        labels->structure[i] = labels->solid.is_solid[i]            ? QUENCH_CLASS_CRYSTAL
                               : quench_graph_degree(bonds, i) >= 3 ? QUENCH_CLASS_LIQUID
                                                                    : QUENCH_CLASS_GAS;
    return QUENCH_OK;
}

/* The paper's crystal class stands only in a frame whose bond order bears it out. In any other,
 * such as a dense fluid, a gel or bcc, the crystal is the solid-like particles. */
static int find_structure(struct quench_labels *labels, const struct quench_frame *frame,
                          const struct quench_graph *bonds, struct quench_error *error)
{
    QUENCH_TRY(quench_common_neighbours(bonds, NULL, 0, NULL, labels->structure, error));
    QUENCH_TRY(find_solid(labels, frame, bonds, error));
    double yield = quench_crystal_yield(labels->structure, frame->count);
    double ordered = (double)labels->solid.count / fmax(1, (double)frame->count);
    if (fabs(yield - ordered) <= fmin(0.1, 0.5 * yield))
        return QUENCH_OK;
    QUENCH_TRY(quench_disordered_classes(bonds, labels->structure, error));
    for (size_t i = 0; i < frame->count; i++)
        if (labels->solid.is_solid[i])
            labels->structure[i] = QUENCH_CLASS_CRYSTAL;
    return QUENCH_OK;
}

int quench_labels_find(struct quench_labels *labels, const struct quench_frame *frame,
                       const struct quench_graph *bonds, const struct quench_settings *settings,
                       struct quench_error *error)
{
    free(labels->phase);
    labels->phase = NULL;
    QUENCH_TRY(quench_resize(labels->structure, frame->count, error));
    QUENCH_TRY((frame->is_two_dimensional ? find_flat_structure : find_structure)(labels, frame,
                                                                                  bonds, error));
    QUENCH_TRY(quench_clusters_find(&labels->clusters, bonds, NULL, error));
    if (frame->is_two_dimensional || !quench_laves_suits(settings, quench_size_ratio_of(frame)))
        return QUENCH_OK;
    return find_phases(labels, frame, settings, error);
}

void quench_labels_free(struct quench_labels *labels)
{
    free(labels->structure);
    free(labels->phase);
    quench_solid_free(&labels->solid);
    quench_clusters_free(&labels->clusters);
    *labels = (struct quench_labels){0};
}
