#include "support/flying.h"

#include <math.h>

#include "support/frame_support.h"

struct kernel *flying_open(const char *model, const char *system)
{
    return kernel_open("{model: {%s}, system: {%s}, method: {type: edmc}, run: {time: 1}}", model,
                       system);
}

bool flying_advance(struct kernel *kernel, double time, uint64_t budget)
{
    bool arrived = false;
    must(kernel->setup.method->advance(kernel->state, (struct quench_instant){time, NAN}, budget,
                                       &arrived, &error));
    return arrived;
}

void flying_run(struct kernel *kernel, double time)
{
    assert_true(flying_advance(kernel, time, UINT64_MAX));
    must(kernel->setup.method->snapshot(kernel->state, &kernel->now, &error));
}

static double ripples(const struct quench_potential *potential, double distance)
{
    if (distance < potential->core)
        return INFINITY;
    return distance < potential->range ? 0.7 * cos(9 * distance) - 0.4 : 0;
}

static double bare_lennard_jones(const struct quench_potential *potential, double distance)
{
    double sixth = pow(distance, -6);
    return distance < potential->range ? 4 * sixth * (sixth - 1) : 0;
}

static double bump(const struct quench_potential *potential, double distance)
{
    return distance < potential->range ? 2 * exp(-distance * distance) : 0;
}

void flying_use(struct kernel *kernel, enum odd_potential which)
{
    struct quench_potential *potential = &kernel->setup.system.potential;
    potential->is_square_well = false;
    potential->core = which == RIPPLES ? 1 : 0;
    potential->range = 1.8;
    potential->energy = which == RIPPLES ? ripples : which == BUMP ? bump : bare_lennard_jones;
    must(quench_frame_copy(&kernel->given, &kernel->first, &error));
    kernel_start(kernel, 0, &kernel->given);
}
