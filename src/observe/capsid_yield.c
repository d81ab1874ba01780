/* Complete capsids. */
#include "model/capsid.h"

#include <stdlib.h>

#include "core/error.h"
#include "observe/clusters.h"
#include "observe/declare.h"

static bool applies(const struct quench_subject *subject)
{
    return subject->system->potential.body_axes == quench_capsid_arms;
}

static int declare(const struct quench_subject *subject, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject;
    QUENCH_TRY(quench_declare_series(record, "capsid_yield", "1",
                                     "share of the subunits in complete capsids", error));
    return quench_declare_series(record, "capsid_count", "1", "number of complete capsids", error);
}

static size_t count_capsids(const struct quench_clusters *clusters,
                            const struct quench_graph *bonds, uint32_t *saturated)
{
    size_t capsids = 0;
    for (size_t i = 0; i < bonds->count; i++) {
        uint32_t c = clusters->label[i];
        if (clusters->size[c] == QUENCH_CAPSID_SUBUNITS && quench_graph_degree(bonds, i) == 3)
            capsids += ++saturated[c] == QUENCH_CAPSID_SUBUNITS;
    }
    return capsids;
}

static int record_sample(const struct quench_clusters *clusters, const struct quench_graph *bonds,
                         size_t sample, struct quench_record *record, struct quench_error *error)
{
    uint32_t *saturated = calloc(clusters->count, sizeof *saturated);
    if (!saturated)
        return quench_out_of_memory(error);
    double capsids = (double)count_capsids(clusters, bonds, saturated);
    free(saturated);
    quench_record_put(record, "capsid_count", sample, capsids);
    quench_record_put(record, "capsid_yield", sample,
                      QUENCH_CAPSID_SUBUNITS * capsids / (double)bonds->count);
    return QUENCH_OK;
}

static int measure(const struct quench_subject *subject, void *state,
                   const struct quench_sample *sample, struct quench_record *record,
                   struct quench_error *error)
{
    (void)subject, (void)state;
    struct quench_clusters clusters = {0};
    int status = quench_clusters_find(&clusters, sample->bonds, NULL, error);
    if (status == QUENCH_OK)
        status = record_sample(&clusters, sample->bonds, sample->index, record, error);
    quench_clusters_free(&clusters);
    return status;
}

QUENCH_OBSERVER(capsid) = {
    .name = "capsid",
    .help = "The yield of complete capsids, which are 60 subunits with three bonds each. "
            "A bond is an attraction below -2 kT.",
    .applies = applies,
    .declare = declare,
    .measure = measure,
};
