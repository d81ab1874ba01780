/* The state of the engine for any isotropic pair potential, with one size or several. */
#ifndef QUENCH_MC_PAIRS_SPACE_H
#define QUENCH_MC_PAIRS_SPACE_H

#include "mc/engine.h"
#include "mc/grid.h"
#include "mc/ordered.h"

/* The particles round one member. Each array has `capacity` entries, or three times that. */
struct surroundings {
    uint32_t count, padded;
    size_t capacity;
    uint32_t *partner, *chosen;
    double *vector[3];        /* to each from the member's present position */
    double *scale;            /* 1 / mean diameter^2 */
    double *squared, *energy; /* a row of `padded` for each place of the member */
    float *threshold;         /* a rise above this, over kT, makes a link */
    void *memory;
};

struct pairs {
    struct quench_grid grid;
    struct quench_potential potential;
    struct quench_frame sizes; /* the first frame, for its diameters and species */
    bool is_mixture;
    double margin;      /* the cells serve this much beyond the range */
    double quiet_reach; /* squared: no shorter displacement starts or ends a repulsion */

    struct surroundings near;
    struct quench_roster roster;
    struct quench_agenda agenda;
    int64_t (*targets)[3]; /* of the members */
    size_t target_capacity;
    enum quench_isa isa;
};

/* Makes room for this many partners, keeping those that are there. */
bool quench_pairs_reserve(struct pairs *pairs, size_t count);

struct quench_pairs_kernel {
    void (*index)(struct pairs *pairs);
    void (*run)(struct pairs *pairs, const struct quench_rules *rules, struct quench_key key,
                uint64_t from, uint64_t to, struct quench_score *score);
};
QUENCH_ISA_DECLARE(const struct quench_pairs_kernel, quench_pairs_kernel);

#endif
