#include "model/spline_lanes.h"

uint32_t QUENCH_ISA_SYMBOL(quench_spline_survey)(const struct quench_spline *spline,
                                                 const struct quench_neighbours *batch,
                                                 uint32_t *restrict kept, float *restrict energies)
{
    const floats reach = all_floats(spline->range[1]);
    struct quench_neighbours near = {batch->all, NULL, kept, batch->particle, 0, NULL};
    for (uint32_t n = 0; n < batch->count; n += LANES) {
        const struct sphere_lanes lanes = gather_spheres(batch, n);
        floats squared = squares_from(batch->all, &lanes, batch->pose);
        unsigned bits = floats_below(squared, reach) & lanes_in_use(batch->count - n);
        store_chosen((uint32_t *)energies + near.count, (words)squared, bits);
        near.count += store_chosen(kept + near.count, load_words(batch->partner + n), bits);
    }
    spline_convert(spline, &near, batch->pose, energies);
    return near.count;
}
