#include "particles/shells.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include <gsl/gsl_statistics_double.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"

enum { SHELL = 12, FLAT_SHELL = 6, INNERMOST = 3 };

/* A shell ends at OWN_WIDTH times the mean distance of its innermost members, which is short of
 * close packing's second shell at 1.41, and at FRAME_WIDTH times the frame's spacing. */
static const double OWN_WIDTH = 1.36, FRAME_WIDTH = 1.55;

/* A key has the bits of a squared distance above a particle's number, so keys sort by distance and
 * no tie depends on the order of the search. */
struct nearest {
    uint64_t key[SHELL];
    size_t count;
};

struct shell_search {
    const double *diameter;
    struct nearest *nearest;
};

static double squared_of(uint64_t key)
{
    uint32_t bits = (uint32_t)(key >> 32);
    float squared;
    memcpy(&squared, &bits, sizeof squared);
    return squared;
}

/* Without branches on the distances, which no processor could predict. Free places hold ~0. */
static inline void insert(struct nearest *nearest, uint64_t key)
{
    for (size_t k = 0; k < SHELL; k++) {
        uint64_t held = nearest->key[k];
        nearest->key[k] = key < held ? key : held;
        key = key < held ? held : key;
    }
    nearest->count += nearest->count < SHELL;
}

static bool offer_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct shell_search *search = context;
    double contact = 0.5 * (search->diameter[i] + search->diameter[j]);
    float reduced = (float)(squared / (contact * contact));
    uint32_t bits;
    memcpy(&bits, &reduced, sizeof bits);
    insert(&search->nearest[i], (uint64_t)bits << 32 | j);
    insert(&search->nearest[j], (uint64_t)bits << 32 | i);
    return true;
}

/* Enough for touching spheres, unless the frame is so crowded that its unit must be another. */
static double first_reach(const struct quench_frame *frame)
{
    double filled = 0;
    for (size_t i = 0; i < frame->count; i++)
        filled += frame->diameter[i] * frame->diameter[i] *
                  (frame->is_two_dimensional ? 1 : frame->diameter[i]);
    double densest = frame->is_two_dimensional ? 2 / sqrt(3) : M_SQRT2;
    return FRAME_WIDTH * fmin(1.05, quench_side_of(densest * quench_volume(frame->box) / filled,
                                                   quench_frame_dimensions(frame)));
}

/* The frame's spacing is the distance within which a tenth of the particles have a neighbour. The
 * search widens until it has covered FRAME_WIDTH times that, which it returns as `limit`. */
static int search_nearest(const struct quench_frame *frame, struct nearest *nearest,
                          double *closest, double *limit, struct quench_error *error)
{
    struct shell_search search = {frame->diameter, nearest};
    for (double reach = first_reach(frame); reach > 0 && isfinite(reach);) {
        for (size_t i = 0; i < frame->count; i++) {
            memset(nearest[i].key, 0xff, sizeof nearest[i].key);
            nearest[i].count = 0;
        }
        QUENCH_TRY(quench_pairs_visit(frame, reach * (1 + 1e-6), offer_pair, &search, error));
        for (size_t i = 0; i < frame->count; i++)
            closest[i] = nearest[i].count ? squared_of(nearest[i].key[0]) : INFINITY;
        *limit = FRAME_WIDTH * sqrt(gsl_stats_select(closest, 1, frame->count, frame->count / 10));
        if (*limit <= reach)
            break;
        reach = isfinite(*limit) ? *limit : 2 * reach;
    }
    return QUENCH_OK;
}

static size_t shell_size(const struct nearest *nearest, double limit)
{
    size_t size = nearest->count;
    if (size > INNERMOST) {
        double sum = 0;
        for (size_t k = 0; k < INNERMOST; k++)
            sum += sqrt(squared_of(nearest->key[k]));
        limit = fmin(limit, OWN_WIDTH * sum / INNERMOST);
    }
    while (size > 0 && squared_of(nearest->key[size - 1]) > limit * limit)
        size--;
    return size;
}

int quench_shells_find(struct quench_graph *shells, const struct quench_frame *frame,
                       struct quench_error *error)
{
    size_t count = frame->count;
    shells->count = 0;
    QUENCH_TRY(quench_resize(shells->first, count + 1, error));
    QUENCH_TRY(quench_make_room(shells->neighbour, shells->capacity, SHELL * count + 1, error));
    struct nearest *nearest = quench_allocate(count, sizeof *nearest);
    double *closest = quench_allocate(count, sizeof *closest), limit = 0;
    bool has_memory = nearest && closest;
    int status = has_memory ? QUENCH_OK : quench_out_of_memory(error);
    if (has_memory && count > 1)
        status = search_nearest(frame, nearest, closest, &limit, error);
    shells->first[0] = 0;
    for (size_t i = 0; has_memory && status == QUENCH_OK && i < count; i++) {
        size_t size = shell_size(&nearest[i], limit);
        size = frame->is_two_dimensional && size > FLAT_SHELL ? FLAT_SHELL : size;
        for (size_t k = 0; k < size; k++)
            shells->neighbour[shells->first[i] + k] = (uint32_t)nearest[i].key[k];
        shells->first[i + 1] = shells->first[i] + size;
        shells->count++;
    }
    free(nearest);
    free(closest);
    return status;
}
