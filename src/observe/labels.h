/* What an exported frame says about each particle. */
#ifndef QUENCH_OBSERVE_LABELS_H
#define QUENCH_OBSERVE_LABELS_H

#include "core/settings.h"
#include "observe/clusters.h"
#include "observe/solid.h"

/* Zero it once and reuse it. */
struct quench_labels {
    uint8_t *structure; /* enum quench_class */
    uint8_t *phase;     /* enum quench_phase; NULL unless the sizes suit the Laves classifier */
    struct quench_clusters clusters;
    struct quench_solid solid;
};

/* `settings` may name other weights for the classifier, or be NULL. */
int quench_labels_find(struct quench_labels *labels, const struct quench_frame *frame,
                       const struct quench_graph *bonds, const struct quench_settings *settings,
                       struct quench_error *error);

void quench_labels_free(struct quench_labels *labels);

#endif
