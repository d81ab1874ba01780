#include "mc/scaling_lanes.h"

#include "model/spline_lanes.h"

void QUENCH_ISA_SYMBOL(quench_list_near_pairs)(const struct quench_state *state, double distance,
                                               struct quench_near_pairs *pairs)
{
    const struct quench_particles all = state->particles;
    const struct quench_near_pairs out = *pairs;
    const floats reach = all_floats((float)(distance * distance * (1 + 1e-5)));
    size_t count = 0;
    for (uint32_t i = 0; i < state->cells.count; i++) {
        const struct quench_pose pose = {.at = all.points[i]};
        const struct quench_neighbours batch = {
            &all, &pose, quench_row_of(&state->list.rows, i), i, state->list.length[i], NULL};
        for (uint32_t n = 0; n < batch.count; n += LANES) {
            const struct sphere_lanes lanes = gather_spheres(&batch, n);
            const words partners = load_words(batch.partner + n);
            floats squared = squares_from(&all, &lanes, &pose);
            unsigned near = floats_below(squared, reach) & words_below(all_words(i), partners) &
                            lanes_in_use(batch.count - n);
            store_words(out.i + count, all_words(i));
            store_chosen((uint32_t *)out.distance + count, (words)squared, near);
            count += store_chosen(out.j + count, partners, near);
        }
    }
    for (size_t n = 0; n < count; n += LANES)
        store_floats(out.distance + n, square_root(absolute(load_floats(out.distance + n))));
    pairs->count = count;
}

typedef int64_t sum_bits __attribute__((vector_size(sizeof(quench_sums))));

QUENCH_INLINE quench_sums only_where(sum_bits condition, quench_sums values)
{
    return (quench_sums)(condition & (sum_bits)values);
}

/* Into the interval from 0 to 1. */
QUENCH_INLINE quench_sums clamped_lanes(quench_sums x)
{
    return only_where(x > 0, 1 + only_where(x < 1, x - 1));
}

double QUENCH_ISA_SYMBOL(quench_weigh_well_block)(const struct quench_well_shares *well,
                                                  const struct quench_well_block *block,
                                                  double strain, double *bonds)
{
    enum { WIDTH = LANES / 2, PARTS = QUENCH_WELL_BLOCK / WIDTH };
    quench_sums shares[PARTS], inside = {0};
#pragma GCC unroll 16
    for (int part = 0; part < PARTS; part++) {
        quench_sums c[3];
        for (int k = 0; k < 3; k++)
            memcpy(&c[k], block->squared[k] + part * WIDTH, sizeof *c);
        const quench_sums squared = c[0] + strain * (c[1] + strain * c[2]);
        const quench_sums x = clamped_lanes((squared - well->core) * well->core_slope);
        const quench_sums ramp = clamped_lanes((well->range - squared) * well->range_slope);
        const quench_sums is_bond = only_where(squared <= well->range, (quench_sums){0} + 1);
        shares[part] = x * x * (3 - 2 * x) * (1 - (1 - well->least_share) * (1 - ramp) * is_bond);
        inside += is_bond;
    }
    *bonds += total_of(inside);
    /* Each half times the other, which is the same order at every width. */
    for (int half = PARTS / 2; half > 0; half /= 2)
        for (int part = 0; part < half; part++)
            shares[part] *= shares[part + half];
    double lanes[WIDTH];
    memcpy(lanes, shares, sizeof lanes);
    for (int half = WIDTH / 2; half > 0; half /= 2)
        for (int lane = 0; lane < half; lane++)
            lanes[lane] *= lanes[lane + half];
    return lanes[0];
}
