/* A pass through one batch of proposals. The batch is screened against the state at its start,
 * so a verdict goes stale when an earlier move shifts its seed or a neighbour of that.
 *
 * The strategies are compiled twice. A file that defines IS_MIXED as true gets the code for
 * mixtures; in the others every pair has the same well. */
#ifndef QUENCH_MC_SQUARE_WELL_PASS_H
#define QUENCH_MC_SQUARE_WELL_PASS_H

#include "core/memory.h"
#include "core/vector.h"
#include "mc/square_well/well.h"

#ifndef IS_MIXED
#define IS_MIXED false
#endif

/* For the rarer paths, which would crowd the registers of the loop that calls them. */
#define QUENCH_APART static __attribute__((noinline))

enum { LOSSES = 8 };

/* The fields of struct site, for several points side by side. */
struct trial_cells {
    uint32_t at[3][QUENCH_BATCH];
    uint32_t cell[8][QUENCH_BATCH], xy[4][QUENCH_BATCH], z[2][QUENCH_BATCH];
    uint8_t place[QUENCH_BATCH]; /* of each proposal in those arrays */
};

struct pass {
    struct quench_batch batch;
    struct trial_cells trials; /* bonded only */
    uint32_t stale;            /* a bit per proposal */

    struct well *well;
    struct quench_rules rules;
    struct quench_score score;

    /* Links are decided in single precision. The last word on overlaps and bonds is exact. */
    float quantum[3];
    float core[3], range[3];  /* squared: less the doubt, as they are, and plus the doubt */
    float doubt;              /* a squared distance in single precision is off by less than this */
    uint32_t threshold;       /* see bond_threshold */
    float stokes_weight;      /* of the spread in a group's inertia, or 0 under another damping */
    float four_steps;         /* what they could take off a pair's squared distance, at the range */
    float leash_squared;      /* listed: a step short of the skin */
    float winding_uniform;    /* a group that moves on a higher one cannot reach round the box */
    double boltzmann[LOSSES]; /* the Metropolis factor for losing that many of the deepest bonds */
    bool is_folded;           /* the cells hold spheres from several periods of the box */
    bool stays_near;          /* no step leaves the range of its own starting point */
};

QUENCH_INLINE double boltzmann_factor(const struct pass *pass, double loss)
{
    return exp(-pass->well->depth * loss / pass->rules.temperature);
}

QUENCH_INLINE void open_pass(struct pass *pass, struct well *well, const struct quench_rules *rules,
                             const struct quench_score *score)
{
    *pass = (struct pass){
        .well = well,
        .rules = *rules,
        .score = *score,
        /* Over three times what single precision and the quantum can add up to. */
        .doubt = (float)(4e-6 * pow(fmax(well->range, 1) + rules->step, 2)),
        .threshold = bond_threshold(well->depth, rules),
        .stokes_weight = rules->damping == QUENCH_STOKES ? 10 : 0,
        .four_steps =
            (float)(pow(well->range + 4.01 * rules->step + 1e-5, 2) - pow(well->range, 2)),
        .leash_squared = (float)pow(well->lists.skin - rules->step, 2),
        .winding_uniform = (float)(1.001 * well->range / well->cells.shortest_side),
        .stays_near = rules->step * rules->step < 0.999 * well->range * well->range,
    };
    for (int k = 0; k < 3; k++) {
        pass->is_folded |= well->cells.spare_bits[k] < 32;
        pass->quantum[k] = (float)well->cells.quantum[k];
        pass->core[k] = (float)well->plain.core_squared + (float)(k - 1) * pass->doubt;
        pass->range[k] = (float)well->plain.range_squared + (float)(k - 1) * pass->doubt;
    }
    for (int loss = 0; loss < LOSSES; loss++)
        pass->boltzmann[loss] = boltzmann_factor(pass, loss);
}

/* Attempts those proposals of pass->batch whose bits are set in `due`. */
typedef void batch_runner(struct pass *pass, uint32_t due, bool recruits);

QUENCH_INLINE void run_batches(batch_runner *run_batch, struct pass *pass, struct quench_key key,
                               uint64_t from, uint64_t to)
{
    const struct quench_cell_list *cells = &pass->well->cells;
    while (from < to && !cells->is_out_of_memory) {
        uint64_t number = from / QUENCH_BATCH, start = number * QUENCH_BATCH;
        uint64_t end = to - start < QUENCH_BATCH ? to : start + QUENCH_BATCH;
        uint32_t due = low_bits((unsigned)(end - start)) & ~low_bits((unsigned)(from - start));
        QUENCH_ISA_SYMBOL(quench_batch_draw)(&pass->batch, &pass->rules, key, cells->count, number);
        if (pass->rules.recruits)
            run_batch(pass, due, true);
        else
            run_batch(pass, due, false);
        from = end;
    }
}

QUENCH_INLINE bool has_one_depth(const struct well *well)
{
    return !IS_MIXED || well->mixture.has_one_depth;
}

/* The exact well between two spheres. */
QUENCH_INLINE struct pair_well well_between(const struct well *well, uint32_t a, uint32_t b)
{
    if (!IS_MIXED)
        return well->plain;
    const struct well_mixture *mixture = &well->mixture;
    const struct pair_well *unit =
        &mixture->wells[mixture->species[a] * mixture->species_count + mixture->species[b]];
    double mean = (well->frame.diameter[a] + well->frame.diameter[b]) / 2, area = mean * mean;
    return (struct pair_well){unit->core_squared * area + well->cells.clearance,
                              unit->range_squared * area, unit->weight};
}

/* The energy of bonds whose weights add up to this, when each is counted from both its ends. */
QUENCH_INLINE double energy_of_bond_ends(const struct well *well, double weight)
{
    return 0 - well->depth * weight / 2;
}

/* The Metropolis test of a move that loses this weight of bonds. */
QUENCH_INLINE bool may_lose(const struct pass *pass, unsigned at, double loss)
{
    if (loss <= 0)
        return true;
    bool is_tabulated = loss < LOSSES && (!IS_MIXED || loss == (int)loss);
    return pass->batch.uniform[at] <=
           (is_tabulated ? pass->boltzmann[(int)loss] : boltzmann_factor(pass, loss));
}

/* A translation along one axis, in quanta. Truncation is symmetric, so the reverse shift undoes
 * this one exactly. */
QUENCH_INLINE int64_t shift_quanta(const struct pass *pass, unsigned at, int k)
{
    return (int64_t)(pass->batch.shift[k][at] * pass->well->cells.per_quantum[k]);
}

QUENCH_INLINE bool reserve_transits(struct well *well, uint32_t count)
{
    if (count > well->transit_capacity &&
        !quench_reserve(&well->transits, &well->transit_capacity, count, sizeof *well->transits))
        well->cells.is_out_of_memory = true;
    return !well->cells.is_out_of_memory;
}

#endif
