#include "mc/virtual_work.h"

#include <stdlib.h>

#include "core/memory.h"

enum { SCRATCH_ARRAYS = 7 };

bool quench_virtual_work_create(struct quench_virtual_work **created, size_t particles)
{
    struct quench_virtual_work *work = *created = calloc(1, sizeof *work);
    struct quench_error ignored;
    size_t size = particles + QUENCH_PADDING;
    /* calloc, so that the pages that only giant groups reach stay untouched. */
    if (!work || !(work->transits = calloc(particles + 1, sizeof *work->transits)) ||
        !(work->prelinked = calloc(SCRATCH_ARRAYS * size, sizeof *work->prelinked)))
        return false;
    work->rank = work->prelinked + size;
    work->unsorted = work->rank + size;
    work->sorted = work->unsorted + size;
    work->before = (float *)work->sorted + size;
    work->reverse = work->before + size;
    work->threshold = work->reverse + size;
    return quench_roster_create(&work->roster, particles, &ignored) == QUENCH_OK;
}

void quench_virtual_work_free(struct quench_virtual_work *work)
{
    if (!work)
        return;
    quench_roster_free(&work->roster);
    free(work->transits);
    free(work->prelinked);
    free(work->verdict);
    free(work->source);
    free(work->queue);
    free(work->found.partner);
    free(work->found.energy);
    free(work);
}

bool quench_virtual_work_reserve(struct quench_kernel *kernel, size_t count)
{
    struct quench_virtual_work *work = kernel->work;
    size_t before = work->found_capacity;
    if (!quench_reallocate(&work->found.partner, 2 * count, sizeof(uint32_t)) ||
        !quench_reallocate(&work->found.energy, 2 * count, sizeof(float)) ||
        !quench_reallocate(&work->verdict, 2 * count, sizeof *work->verdict) ||
        !quench_reallocate(&work->source, 2 * count, sizeof *work->source) ||
        !quench_reallocate(&work->queue, 2 * count, sizeof *work->queue)) {
        kernel->state.cells.is_out_of_memory = true;
        return false;
    }
    work->found_capacity = 2 * count;
    memset(work->found.partner + before, 0, (2 * count - before) * sizeof(uint32_t));
    memset(work->found.energy + before, 0, (2 * count - before) * sizeof(float));
    return true;
}
