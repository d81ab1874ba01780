/* The link test of the square well. Only bonded pairs can link, and the probability is 1 if the
 * move would make them overlap, 1 - exp(-depth / T) if it would part them, and otherwise 0. */
#ifndef QUENCH_MC_SQUARE_WELL_LINKS_H
#define QUENCH_MC_SQUARE_WELL_LINKS_H

#include "core/vector_sets.h"
#include "mc/square_well/lane_gather.h"
#include "mc/square_well/pass.h"

/* A squared distance, and the bounds within which rounding could put a pair on its wrong side. */
struct limit {
    floats low, middle, high;
};

/* LANES pairs, each seen from one of its spheres: its owner. */
struct spokes {
    floats x, y, z; /* to the partner */
    words partner;
    struct limit core, range;
    words threshold; /* see bond_threshold */
};

/* Sets the vectors, from differences in quanta. */
QUENCH_INLINE void aim_spokes(const struct pass *pass, struct spokes *spokes, words x, words y,
                              words z)
{
    spokes->x = to_floats(x) * pass->quantum[0];
    spokes->y = to_floats(y) * pass->quantum[1];
    spokes->z = to_floats(z) * pass->quantum[2];
}

QUENCH_INLINE struct limit limit_at(const struct pass *pass, floats squared)
{
    return (struct limit){squared - pass->doubt, squared, squared + pass->doubt};
}

/* Sets the wells. Only a mixture looks at the partners' views and at the owners' diameters. */
QUENCH_INLINE void shape_spokes(const struct pass *pass, struct spokes *spokes,
                                const struct partner_view *views, const uint32_t *index,
                                floats diameter)
{
    spokes->core = (struct limit){all_floats(pass->core[0]), all_floats(pass->core[1]),
                                  all_floats(pass->core[2])};
    spokes->range = (struct limit){all_floats(pass->range[0]), all_floats(pass->range[1]),
                                   all_floats(pass->range[2])};
    spokes->threshold = all_words(pass->threshold);
    if (!IS_MIXED)
        return;
    words view[4];
    gather_records(views, index, view);
    floats sum = (floats)view[2] + diameter;
    floats core = (floats)view[0] * sum, range = (floats)view[1] * sum;
    spokes->core = limit_at(pass, core * core);
    spokes->range = limit_at(pass, range * range);
    spokes->threshold = view[3];
}

/* Sets the partners and the wells of pairs that have one owner. */
QUENCH_INLINE void name_spokes(const struct pass *pass, struct spokes *spokes, uint32_t owner,
                               const uint32_t *partners)
{
    const struct partner_view *views = NULL;
    if (IS_MIXED) {
        const struct well_mixture *mixture = &pass->well->mixture;
        views = mixture->views + (size_t)mixture->species[owner] * pass->well->cells.count;
    }
    spokes->partner = load_words(partners);
    shape_spokes(pass, spokes, views, partners, all_floats(IS_MIXED ? views[owner].diameter : 1));
}

/* The squared lengths after the owners alone have moved. */
QUENCH_INLINE floats stretched_by(const struct spokes *spokes, floats x, floats y, floats z)
{
    floats dx = spokes->x - x, dy = spokes->y - y, dz = spokes->z - z;
    return dx * dx + dy * dy + dz * dz;
}

QUENCH_INLINE floats stretched(const struct spokes *spokes, float x, float y, float z)
{
    return stretched_by(spokes, all_floats(x), all_floats(y), all_floats(z));
}

QUENCH_INLINE floats squared_lengths(const struct spokes *spokes)
{
    return spokes->x * spokes->x + spokes->y * spokes->y + spokes->z * spokes->z;
}

/* Where a squared length is below a limit whatever the rounding, and where it may be. */
QUENCH_INLINE lane_set surely_below(floats squared, struct limit limit)
{
    return where_below(squared, limit.low);
}

QUENCH_INLINE lane_set maybe_below(floats squared, struct limit limit)
{
    return where_below(squared, limit.high);
}

QUENCH_INLINE lane_set surely_bonded(const struct spokes *spokes, floats squared)
{
    return surely_below(squared, spokes->range) & where_below(spokes->core.high, squared);
}

/* The bonds whose draw says that they link if they are stretched. Salt and owner are each a word
 * or a vector. */
#define HOLDING(spokes, salt, owner)                                                               \
    __extension__({                                                                                \
        words draw_;                                                                               \
        quench_link_draw(draw_, salt, owner, (spokes)->partner);                                   \
        where_words_below(draw_, (spokes)->threshold);                                             \
    })

QUENCH_INLINE lane_set linking(const struct spokes *spokes, floats squared, lane_set holds)
{
    return where_below(squared, spokes->core.middle) |
           (where_below(spokes->range.middle, squared) & holds);
}

#endif
