/* The square-well VMMC of Haxton et al. (2015) as the paper words it, and plain Metropolis: double
 * precision, a linked-cell search for every link, and no short cut. It takes the program's
 * proposals, so the two can be compared move by move, and shares nothing else with it. */
#ifndef QUENCH_TESTS_LITERAL_VMMC_H
#define QUENCH_TESTS_LITERAL_VMMC_H

#include "mc/proposal.h"

struct literal;

struct literal_counts {
    uint64_t accepted, collective, rotations;
    uint64_t crossing;  /* accepted groups that straddled the box's boundary */
    uint64_t wrapping;  /* accepted groups that were bonded to their own image */
    double closest_tie; /* the least margin by which any threshold was passed or missed */
};

/* The system must outlive it. The frame gives the diameters and species too. */
struct literal *literal_create(const struct quench_frame *frame, const struct quench_system *system,
                               const struct quench_rules *rules);
void literal_destroy(struct literal *literal);

/* Takes over a frame's positions. */
void literal_reset(struct literal *literal, const struct quench_frame *frame);

/* Runs the attempts numbered `from` up to `to` of the chain with this key. */
struct literal_counts literal_run(struct literal *literal, struct quench_key key, uint64_t from,
                                  uint64_t to);

const double *literal_position(const struct literal *literal, size_t particle);

#endif
