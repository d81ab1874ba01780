/* Given the links of cluster_scaling.h, the logarithm of the volume is drawn by slice sampling
 * (Neal, Ann. Statist. 31, 705), which finds the width of its distribution by itself. There is thus
 * no step to tune, and nothing that adapts to the past. */
#include "mc/barostat.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "mc/cluster_scaling.h"
#include "particles/box.h"

static const double LEAST_WIDTH = 2.001; /* of the box, in ranges */
static const double WIDEST_BOX = 1e9;

struct quench_barostat {
    struct quench_scaling scaling;
    double (*travel)[3];
    uint64_t cramped; /* moves that ended within 1% of the least width */
};

int quench_barostat_create(struct quench_barostat **created, size_t particles,
                           struct quench_error *error)
{
    struct quench_barostat *barostat = *created = quench_allocate(1, sizeof *barostat);
    if (!barostat || !(barostat->travel = quench_allocate(particles, sizeof *barostat->travel)))
        return quench_out_of_memory(error);
    return QUENCH_OK;
}

void quench_barostat_free(struct quench_barostat *barostat)
{
    if (!barostat)
        return;
    quench_scaling_free(&barostat->scaling);
    free(barostat->travel);
    free(barostat);
}

/* Links must not percolate. Hard cores make about 1.5 beta P width of them per particle, and a well
 * links the share width / shell of its bonds. Some moves take far less, to suit any state. */
static double link_width(const struct quench_potential *potential, double pressure, double uniform)
{
    double width = fmin(0.04, 0.4 / pressure);
    for (size_t k = 0; k < quench_pair_kind_count(potential); k++) {
        const struct quench_potential *pair = quench_kind_potential(potential, k);
        width = pair->range > pair->core ? fmin(width, (pair->range - pair->core) / 8) : width;
    }
    /* Leaves room for a strain between the links and the end of the lists. */
    return fmin(width, 0.5 * QUENCH_SCALING_MARGIN * potential->range) * uniform;
}

/* The logarithm of the weight per unit of log V, after log V has grown by `step`. */
static double log_weight(const struct quench_kernel *kernel, double pressure, double step)
{
    const struct quench_cell_list *cells = &kernel->state.cells;
    double strain = expm1(step / cells->dimensions), side = cells->shortest_side * (1 + strain);
    if (step != 0 && (side < LEAST_WIDTH * kernel->state.plan.range || side > WIDEST_BOX))
        return -INFINITY;
    return step - pressure * quench_volume(cells->box) * expm1(step) +
           quench_scaling_log_weight(&kernel->barostat->scaling, strain);
}

/* The window lies at random round the present volume, and shrinks towards it after each miss. */
static double draw_step(const struct quench_kernel *kernel, double pressure,
                        struct quench_random *random)
{
    enum { MOST_MISSES = 40 };
    double window = kernel->state.cells.dimensions * log1p(kernel->barostat->scaling.most_strain);
    double low = -window * quench_random_uniform(random), high = low + window;
    double level = log_weight(kernel, pressure, 0) + log(quench_random_uniform(random));
    for (int miss = 0; miss < MOST_MISSES; miss++) {
        double step = low + (high - low) * quench_random_uniform(random);
        if (log_weight(kernel, pressure, step) > level)
            return step;
        *(step < 0 ? &low : &high) = step;
    }
    return 0;
}

void quench_barostat_add_travel(const struct quench_kernel *kernel, double (*displacement)[3])
{
    for (uint32_t i = 0; i < kernel->state.cells.count; i++)
        for (int k = 0; k < 3; k++)
            displacement[i][k] += kernel->barostat->travel[i][k];
}

static void stretch(struct quench_kernel *kernel, double step)
{
    struct quench_cell_list *cells = &kernel->state.cells;
    double box[3];
    for (int k = 0; k < 3; k++)
        box[k] = k < cells->dimensions ? cells->box[k] * exp(step / cells->dimensions) : 1;
    for (uint32_t i = 0; i < cells->count; i++)
        for (int k = 0; k < 3; k++)
            kernel->barostat->travel[i][k] +=
                (double)(cells->spheres[i].at[k] - cells->origin[i][k]) * cells->quantum[k];
    quench_scaling_apply(&kernel->barostat->scaling, box);
    if (quench_cell_list_refold(cells))
        quench_state_index(&kernel->state);
    for (uint32_t i = 0; i < cells->count; i++)
        memcpy(cells->origin[i], cells->spheres[i].at, sizeof *cells->origin);
}

/* A rare visit to the least width changes no average, but a box that stays there is held open. */
static int check_room(struct quench_kernel *kernel, double pressure, uint64_t number,
                      struct quench_error *error)
{
    const struct quench_state *state = &kernel->state;
    kernel->barostat->cramped +=
        state->cells.shortest_side < 1.01 * LEAST_WIDTH * state->plan.range;
    if (kernel->barostat->cramped <= 10 + number / 100)
        return QUENCH_OK;
    return quench_fail(error,
                       "at system.beta_pressure %g the box has shrunk to a width of %.4g, and it "
                       "must stay over twice the range of %g; use more particles",
                       pressure, state->cells.shortest_side, state->plan.range);
}

int quench_barostat_move(struct quench_kernel *kernel, double pressure, struct quench_key key,
                         uint64_t number, struct quench_error *error)
{
    const struct quench_cell_list *cells = &kernel->state.cells;
    struct quench_random random =
        quench_random_open(quench_key_mix_number(key, (double)number), "volume");
    double width = link_width(&kernel->system->potential, pressure, quench_random_uniform(&random));
    /* No equilibrium is much softer than the ideal gas, whose log V spreads by 1 / sqrt(N). */
    double most_strain = expm1(4 / sqrt(cells->count) / cells->dimensions);
    if (quench_scaling_draw(&kernel->barostat->scaling, kernel, width, most_strain,
                            (uint32_t)(quench_random_bits(&random) >> 32))) {
        double step = draw_step(kernel, pressure, &random);
        if (step != 0)
            stretch(kernel, step);
    }
    return cells->is_out_of_memory ? quench_out_of_memory(error)
                                   : check_room(kernel, pressure, number, error);
}

int quench_barostat_transfer(struct quench_kernel *kernel, struct quench_archive *archive,
                             struct quench_error *error)
{
    struct quench_cell_list *cells = &kernel->state.cells;
    const size_t count = 3 * (size_t)cells->count;
    quench_archive_field(archive, "box", QUENCH_F64, cells->box, 3);
    quench_archive_field(archive, "origins", QUENCH_U64, cells->origin, count);
    quench_archive_field(archive, "travel", QUENCH_F64, kernel->barostat->travel, count);
    quench_archive_field(archive, "cramped", QUENCH_U64, &kernel->barostat->cramped, 1);
    QUENCH_TRY(quench_archive_check(archive, error));
    if (archive->loading)
        quench_cell_list_refold(cells);
    return QUENCH_OK;
}
