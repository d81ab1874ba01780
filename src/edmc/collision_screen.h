/* Lower bounds on the times of collisions, for LANES neighbours at once in single precision. Every
 * distance is widened by a margin, so the screen can cost time but never lose a collision. */
#ifndef QUENCH_EDMC_COLLISION_SCREEN_H
#define QUENCH_EDMC_COLLISION_SCREEN_H

#include "edmc/edmc_state.h"
#include "edmc/lanes.h"

struct screen {
    const struct quench_float_flight *float_flights;
    float side[3], per_side[3];
    float core, range, margin;
};

/* The terms of eq. 3: r.r, r.v and v.v, and the rounding that r.v may hold. */
struct approach {
    floats rr, rv, vv, doubt;
};

QUENCH_INLINE struct screen screen_of(const struct quench_edmc_state *edmc)
{
    struct screen screen = {.float_flights = edmc->float_flights,
                            .core = (float)edmc->pairs.core,
                            .range = (float)edmc->pairs.range,
                            .margin = edmc->margin};
    for (int k = 0; k < 3; k++) {
        screen.side[k] = (float)edmc->pairs.box[k];
        screen.per_side[k] = (float)edmc->pairs.per_box[k];
    }
    return screen;
}

/* The wait until a pair is within a distance, and the lanes in which it is or will be. The factor
 * on r.r covers the cancellation in the discriminant of a distant pair. */
QUENCH_INLINE floats wait_to_enter(const struct approach *pair, floats distance, unsigned *enters)
{
    floats gap = pair->rr * (1 - 0x1p-19F) - distance * distance, zero = {0};
    floats discriminant = pair->rv * pair->rv - pair->vv * gap;
    *enters = ~floats_below(discriminant, zero) & floats_below(lesser(gap, pair->rv), zero);
    return greater((-pair->rv - square_root(greater(discriminant, zero))) / pair->vv, zero);
}

QUENCH_INLINE floats wait_to_leave(const struct approach *pair, floats distance)
{
    floats zero = {0};
    distance = greater(distance, zero);
    floats gap = pair->rr * (1 + 0x1p-19F) - distance * distance;
    floats root = square_root(greater(pair->rv * pair->rv - pair->vv * gap, zero));
    return greater((root - pair->rv - pair->doubt) / pair->vv, zero);
}

/* The least waits from `now`. Infinity stands for no collision, and also for one after the other
 * sphere's own event: that sphere will then look at the pair again. */
QUENCH_INLINE floats least_waits(const struct screen *screen, enum quench_collision_rule rule,
                                 const struct quench_float_flight *own, float now,
                                 const uint32_t *others, unsigned lanes)
{
    struct columns place = gather_columns((const float *)screen->float_flights, 8, others);
    struct columns motion = gather_columns((const float *)screen->float_flights + 4, 8, others);
    floats u = motion.x - own->velocity[0], x = place.x - own->position[0] + u * now;
    floats v = motion.y - own->velocity[1], y = place.y - own->position[1] + v * now;
    floats w = motion.z - own->velocity[2], z = place.z - own->position[2] + w * now;
    x = nearest_image(x, screen->side[0], screen->per_side[0]);
    y = nearest_image(y, screen->side[1], screen->per_side[1]);
    z = nearest_image(z, screen->side[2], screen->per_side[2]);
    struct approach pair = {
        .rr = x * x + y * y + z * z, .rv = x * u + y * v + z * w, .vv = u * u + v * v + w * w};
    pair.doubt = screen->margin * (1 + pair.vv);

    floats size = place.w + own->radius;
    unsigned approaches = floats_below(pair.rv, pair.doubt), meets;
    floats wait = wait_to_enter(&pair, screen->range * size + screen->margin, &meets);
    if (rule == QUENCH_SQUARE_WELL) {
        unsigned hits;
        floats core = wait_to_enter(&pair, screen->core * size + screen->margin, &hits);
        wait = lesser(only_lanes(core, hits & approaches),
                      wait_to_leave(&pair, screen->range * size - screen->margin));
    } else if (rule == QUENCH_HARD_CORE || rule == QUENCH_WCA) {
        meets &= approaches;
    }
    return only_lanes(wait, lanes & meets & ~floats_below(motion.w - now, wait));
}

/* The same for a list. Returns the least of all. */
QUENCH_INLINE float screen_list(const struct screen *screen, enum quench_collision_rule rule,
                                const struct quench_float_flight *own, float now,
                                const uint32_t *others, uint32_t count, floats *waits)
{
    floats least = all_floats(INFINITY);
    for (uint32_t at = 0; at < count; at += LANES) {
        waits[at / LANES] =
            least_waits(screen, rule, own, now, others + at, lanes_within(at, count));
        least = lesser(least, waits[at / LANES]);
    }
    return least_lane(least);
}

/* A bit for each of at most 64 waits. */
QUENCH_INLINE uint64_t waits_up_to(const floats *waits, uint32_t count, float limit)
{
    uint64_t chosen = 0;
    for (uint32_t at = 0; at < count; at += LANES)
        chosen |= (uint64_t)(~floats_below(all_floats(limit), waits[at / LANES]) & low_bits(LANES))
                  << at;
    return chosen;
}

#endif
