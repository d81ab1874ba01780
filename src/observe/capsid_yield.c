/* Complete capsids. */
#include "model/capsid.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/clusters.h"
#include "observe/declare.h"

static bool applies(const struct quench_subject *subject)
{
    return subject->system->potential.body_axes == quench_capsid_arms;
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    (void)subject;
    quench_declare_series(record, "capsid_yield", "1",
                          "fraction of the subunits in complete capsids");
    quench_declare_series(record, "capsid_count", "1", "number of complete capsids");
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    const struct quench_graph *bonds = sample->bonds;
    uint32_t *saturated; /* subunits of each cluster */
    QUENCH_TRY(quench_new(saturated, bonds->count, error));
    struct quench_clusters clusters = {0};
    int status = quench_clusters_find(&clusters, bonds, NULL, error);
    double capsids = 0;
    for (size_t i = 0; i < bonds->count && status == QUENCH_OK; i++) {
        uint32_t c = clusters.label[i];
        if (clusters.size[c] == QUENCH_CAPSID_SUBUNITS && quench_graph_degree(bonds, i) == 3)
            capsids += ++saturated[c] == QUENCH_CAPSID_SUBUNITS;
    }
    quench_sample_put(sample, "capsid_count", capsids);
    quench_sample_put(sample, "capsid_yield",
                      QUENCH_CAPSID_SUBUNITS * capsids / (double)bonds->count);
    quench_clusters_free(&clusters);
    free(saturated);
    return status;
}

QUENCH_OBSERVER(capsid) = {
    .name = "capsid",
    .help = "The yield of complete capsids, which are 60 subunits with three bonds each. Two "
            "subunits count as bonded if their attractive energy is below -2 kT.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
