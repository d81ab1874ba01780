/* Neighbour search on a frame in double precision, for analysis and set-up. */
#ifndef QUENCH_CORE_NEIGHBOURS_H
#define QUENCH_CORE_NEIGHBOURS_H

#include <stdint.h>

#include <quench/frame.h>

/* Particle i's neighbours are neighbour[first[i]] up to neighbour[first[i + 1]], ascending.
 * Zero it once and reuse it. */
struct quench_graph {
    size_t count;
    size_t *first;
    uint32_t *neighbour;
    size_t capacity;
};

/* Joins the pairs whose nearest images are at most `reach` mean diameters apart. Time and memory
 * go with the particles and the pairs, whatever the box. */
int quench_graph_build(struct quench_graph *graph, const struct quench_frame *frame, double reach,
                       struct quench_error *error);

void quench_graph_free(struct quench_graph *graph);

/* Refuses a frame in which a pair is closer than `core` mean diameters, naming the pair. */
int quench_frame_check_overlaps(const struct quench_frame *frame, double core,
                                struct quench_error *error);

#endif
