#include "mc/virtual_work.h"

#include <stdlib.h>

#include "core/memory.h"

enum { SCRATCH_ARRAYS = 6 };

bool quench_virtual_work_create(struct quench_virtual_work **created, size_t particles)
{
    struct quench_virtual_work *work = *created = calloc(1, sizeof *work);
    struct quench_error ignored;
    size_t size = particles + QUENCH_PADDING;
    /* calloc, so that the pages that only giant groups reach stay untouched. */
    if (!work || !(work->transits = calloc(particles, sizeof *work->transits)) ||
        !(work->chosen = calloc(SCRATCH_ARRAYS * size, sizeof *work->chosen)))
        return false;
    work->prelinked = work->chosen + size;
    work->before = (float *)work->chosen + 2 * size;
    work->after = work->before + size;
    work->threshold = work->after + size;
    work->reverse = work->threshold + size;
    return quench_roster_create(&work->roster, particles, &ignored) == QUENCH_OK;
}

void quench_virtual_work_free(struct quench_virtual_work *work)
{
    if (!work)
        return;
    quench_roster_free(&work->roster);
    free(work->transits);
    free(work->chosen);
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
        !quench_reallocate(&work->queue, 2 * count, sizeof *work->queue)) {
        kernel->state.cells.is_out_of_memory = true;
        return false;
    }
    work->found_capacity = 2 * count;
    memset(work->found.partner + before, 0, (2 * count - before) * sizeof(uint32_t));
    memset(work->found.energy + before, 0, (2 * count - before) * sizeof(float));
    return true;
}

static bool is_sooner(const struct quench_link *a, const struct quench_link *b)
{
    return a->time != b->time ? a->time < b->time : a->partner < b->partner;
}

void quench_queue_link(struct quench_virtual_work *work, struct quench_link link)
{
    size_t at = work->waiting++;
    for (; at > 0 && is_sooner(&link, &work->queue[(at - 1) / 2]); at = (at - 1) / 2)
        work->queue[at] = work->queue[(at - 1) / 2];
    work->queue[at] = link;
}

struct quench_link quench_next_link(struct quench_virtual_work *work)
{
    struct quench_link *heap = work->queue, first = heap[0], last = heap[--work->waiting];
    size_t at = 0;
    for (size_t child = 1; child < work->waiting; at = child, child = 2 * at + 1) {
        child += child + 1 < work->waiting && is_sooner(&heap[child + 1], &heap[child]);
        if (!is_sooner(&heap[child], &last))
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}
