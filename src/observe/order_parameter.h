/* The size by which a rate calculation measures progress: one of the series largest_cluster and
 * largest_crystal, as rate.order says, without the cost of a whole sample. */
#ifndef QUENCH_OBSERVE_ORDER_PARAMETER_H
#define QUENCH_OBSERVE_ORDER_PARAMETER_H

#include "observe/clusters.h"
#include "observe/observer.h"
#include "observe/solid.h"

enum quench_order_kind { QUENCH_LARGEST_CLUSTER, QUENCH_LARGEST_CRYSTAL };

extern const char *const quench_order_names[];

/* Zero it, set the system, and reuse it. */
struct quench_order {
    const struct quench_system *system;
    struct quench_graph bonds;
    struct quench_clusters clusters;
    struct quench_solid solid;
};

enum quench_order_kind quench_order_kind_of(const struct quench_system *system);

/* Refuses a size that this model does not have. */
int quench_order_check(const struct quench_subject *subject, struct quench_error *error);

int quench_order_measure(struct quench_order *order, const struct quench_frame *frame, size_t *size,
                         struct quench_error *error);

/* Writes 1 for each particle of that largest cluster or crystal, and 0 for the others. */
int quench_order_mark(struct quench_order *order, const struct quench_frame *frame, double *marks,
                      struct quench_error *error);

void quench_order_free(struct quench_order *order);

#endif
