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
