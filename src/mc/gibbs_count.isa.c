#include "core/vector.h"
#include "mc/gibbs.h"

QUENCH_INLINE floats squared_distances(const struct quench_gibbs_box *box, const uint32_t point[3],
                                       uint32_t first)
{
    floats x = to_floats(load_words(box->at[0] + first) - point[0]);
    floats y = to_floats(load_words(box->at[1] + first) - point[1]);
    floats z = to_floats(load_words(box->at[2] + first) - point[2]);
    return x * x + y * y + z * z;
}

int QUENCH_ISA_SYMBOL(quench_gibbs_count)(const struct quench_gibbs_box *box,
                                          struct quench_gibbs_scale scale, const uint32_t point[3],
                                          uint32_t count, uint32_t skipped)
{
    const floats core = all_floats(scale.core), range = all_floats(scale.range);
    const uint32_t whole = count - count % LANES;
    unsigned cores = 0, bonds = 0;
    for (uint32_t first = 0; first < whole; first += LANES) {
        floats squared = squared_distances(box, point, first);
        cores += count_bits(floats_below(squared, core));
        bonds += count_bits(floats_below(squared, range));
    }
    floats squared = squared_distances(box, point, whole);
    cores += count_bits(floats_below(squared, core) & low_bits(count - whole));
    bonds += count_bits(floats_below(squared, range) & low_bits(count - whole));
    if (skipped < count) {
        squared = squared_distances(box, point, skipped);
        cores -= floats_below(squared, core) & 1;
        bonds -= floats_below(squared, range) & 1;
    }
    return cores > 0 ? -1 : (int)bonds;
}
