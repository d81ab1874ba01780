/* Clusters: the connected parts of a graph of bonds. */
#ifndef QUENCH_OBSERVE_CLUSTERS_H
#define QUENCH_OBSERVE_CLUSTERS_H

#include "particles/neighbours.h"

#define QUENCH_NO_CLUSTER UINT32_MAX

/* Numbered from 0 by falling size; of equal ones, by their first particles. Zero it once. */
struct quench_clusters {
    size_t count;
    uint32_t *label; /* of each particle; QUENCH_NO_CLUSTER for one that was left out */
    uint32_t *size;  /* of each cluster */
};

/* Only particles with is_member[i] set take part, or all if it is NULL. A lone one is a cluster. */
int quench_clusters_find(struct quench_clusters *clusters, const struct quench_graph *bonds,
                         const bool *is_member, struct quench_error *error);

void quench_clusters_free(struct quench_clusters *clusters);

struct quench_cluster_shape {
    bool percolates; /* some cluster is joined to its own periodic image */
    double gyration; /* the largest cluster's radius of gyration; NaN if that one percolates */
};

/* `clusters` are those of all the particles, under the same bonds. Unless `wraps` is NULL, it gets
 * for each of them whether it percolates. */
int quench_clusters_shape(struct quench_cluster_shape *shape, bool *wraps,
                          const struct quench_clusters *clusters, const struct quench_frame *frame,
                          const struct quench_graph *bonds, struct quench_error *error);

#endif
