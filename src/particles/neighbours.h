/* Neighbour search on a frame in double precision, for analysis and set-up. Positions must lie in
 * [0, box). Only the nearest image of a pair counts, and no particle is its own neighbour. */
#ifndef QUENCH_PARTICLES_NEIGHBOURS_H
#define QUENCH_PARTICLES_NEIGHBOURS_H

#include <stdbool.h>
#include <stdint.h>

#include <quench/frame.h>

/* Sees one pair, i < j, and its squared distance. Returning false ends the search. */
typedef bool quench_pair_visitor(void *context, uint32_t i, uint32_t j, double squared);

/* Visits each pair that is at most `reach` mean diameters apart once, in an order that depends on
 * the frame and the reach alone. Memory goes with the particles, whatever the box. */
int quench_pairs_visit(const struct quench_frame *frame, double reach, quench_pair_visitor *visit,
                       void *context, struct quench_error *error);

/* Particle i's neighbours are neighbour[first[i]] up to neighbour[first[i + 1]], ascending.
 * Zero it once and reuse it. */
struct quench_graph {
    size_t count;
    size_t *first;
    uint32_t *neighbour;
    size_t capacity;

    /* Of each neighbour, which periodic image is meant: x + 7 y + 49 z, counted in periods. Three
     * mutual neighbours make a triangle only if the images round it add up to 0. It is NULL if the
     * box is too wide for three bonds to reach round it. */
    int8_t *image;
};

/* Joins the pairs whose nearest images are at most `reach` mean diameters apart. Time and memory
 * go with the particles and the pairs, whatever the box. */
int quench_graph_build(struct quench_graph *graph, const struct quench_frame *frame, double reach,
                       struct quench_error *error);

/* Makes `graph` the pairs of another graph that pass a test. Each is tested once, with i < j. */
int quench_graph_select(struct quench_graph *graph, const struct quench_graph *from,
                        bool (*keeps)(const void *context, uint32_t i, uint32_t j),
                        const void *context, struct quench_error *error);

static inline size_t quench_graph_degree(const struct quench_graph *graph, size_t i)
{
    return graph->first[i + 1] - graph->first[i];
}

static inline size_t quench_graph_pair_count(const struct quench_graph *graph)
{
    return graph->count ? graph->first[graph->count] / 2 : 0;
}

void quench_graph_free(struct quench_graph *graph);

/* Refuses a frame in which a pair is closer than `core` mean diameters, naming the pair. */
int quench_frame_check_overlaps(const struct quench_frame *frame, double core,
                                struct quench_error *error);

#endif
