/* Particles are sorted by cell. Where the cells would far outnumber them, rows of cells are hashed
 * into a table of buckets, so that a dense drop in a huge box keeps small cells. */
#include "particles/neighbours.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "particles/tilt.h"

/* Three such factors fit a 64-bit cell number. */
#define MAX_CELLS_A_SIDE 0x1p20

struct slot {
    double position[3];
    double radius;
    uint64_t cell; /* row * cells[0] + x, with row = z * cells[1] + y */
    uint32_t particle;
};

struct search {
    const double *box;
    double reach;
    uint64_t cells[3]; /* 1, or 3 and more: with 2, the cells on either side would be the same */
    double cells_per_length[3];
    size_t bucket_count; /* a power of two if hashed */
    bool is_hashed;
    uint32_t *bucket_first;
    struct slot *slots;
    quench_pair_visitor *visit;
    void *context;
};

static void lay_out_cells(struct search *search, const struct quench_frame *frame)
{
    double widest = quench_frame_sizes(frame).largest, total = 1;
    /* The margin keeps a pair at exactly the reach in adjacent cells, despite rounding. */
    double width = search->reach * widest * (1 + 1e-8);
    for (int k = 0; k < 3; k++) {
        double cells = fmin(floor(frame->box[k] / width), MAX_CELLS_A_SIDE);
        cells = cells >= 3 ? cells : 1;
        search->cells[k] = (uint64_t)cells;
        search->cells_per_length[k] = cells / frame->box[k];
        total *= cells;
    }
    size_t buckets = 64;
    while (buckets < 4 * frame->count)
        buckets *= 2;
    search->is_hashed = total > 2 * (double)buckets;
    search->bucket_count = search->is_hashed ? buckets : (size_t)total;
}

static inline void locate(const struct search *search, const double position[3], uint64_t at[3])
{
    for (int k = 0; k < 3; k++) {
        uint64_t cell = (uint64_t)(int64_t)(position[k] * search->cells_per_length[k]);
        at[k] = cell < search->cells[k] ? cell : search->cells[k] - 1;
    }
}

static inline size_t bucket_of(const struct search *search, uint64_t row, uint64_t x)
{
    if (!search->is_hashed)
        return row * search->cells[0] + x;
    return ((row * 0x9E3779B97F4A7C15U >> 30) + x) & (search->bucket_count - 1);
}

/* A counting sort. The counts are kept two places up, so that filling leaves the starts. */
static void sort_by_bucket(struct search *search, const struct quench_frame *frame)
{
    uint32_t *first = search->bucket_first;
    uint64_t at[3];
    for (size_t i = 0; i < frame->count; i++) {
        locate(search, frame->position[i], at);
        first[bucket_of(search, at[2] * search->cells[1] + at[1], at[0]) + 2]++;
    }
    for (size_t b = 2; b < search->bucket_count + 2; b++)
        first[b] += first[b - 1];
    for (size_t i = 0; i < frame->count; i++) {
        locate(search, frame->position[i], at);
        uint64_t row = at[2] * search->cells[1] + at[1];
        struct slot *slot = &search->slots[first[bucket_of(search, row, at[0]) + 1]++];
        memcpy(slot->position, frame->position[i], sizeof slot->position);
        slot->radius = 0.5 * frame->diameter[i];
        slot->cell = row * search->cells[0] + at[0];
        slot->particle = (uint32_t)i;
    }
}

/* Pairs `own` with the slots from `begin` to `end` whose cells are `cell` to `cell + span`. */
static inline bool scan_slots(const struct search *search, const struct slot *own, size_t begin,
                              size_t end, uint64_t cell, uint64_t span)
{
    for (size_t s = begin; s < end; s++) {
        const struct slot *other = &search->slots[s];
        double separation[3];
        double squared = quench_separation(search->box, own->position, other->position, separation);
        double limit = search->reach * (own->radius + other->radius);
        if (squared > limit * limit || other->cell - cell > span)
            continue;
        uint32_t i = own->particle, j = other->particle;
        if (!search->visit(search->context, i < j ? i : j, i < j ? j : i, squared))
            return false;
    }
    return true;
}

static inline bool scan_cell(const struct search *search, const struct slot *own, uint64_t row,
                             uint64_t x)
{
    const uint32_t *first = search->bucket_first + bucket_of(search, row, x);
    return scan_slots(search, own, first[0], first[1], row * search->cells[0] + x, 0);
}

static inline uint64_t step(uint64_t cell, int by, uint64_t cells)
{
    if (by < 0)
        return cell ? cell - 1 : cells - 1;
    return cell + by < cells ? cell + by : 0;
}

/* Cells x - 1, x and x + 1 of a row, which mostly lie side by side. */
static inline bool scan_row(const struct search *search, const struct slot *own, uint64_t row,
                            uint64_t x)
{
    uint64_t cells = search->cells[0];
    if (cells == 1)
        return scan_cell(search, own, row, 0);
    size_t bucket = bucket_of(search, row, x);
    if (x > 0 && x + 1 < cells && bucket > 0 && bucket + 1 < search->bucket_count)
        return scan_slots(search, own, search->bucket_first[bucket - 1],
                          search->bucket_first[bucket + 2], row * cells + x - 1, 2);
    return scan_cell(search, own, row, step(x, -1, cells)) && scan_cell(search, own, row, x) &&
           scan_cell(search, own, row, step(x, 1, cells));
}

/* Half of the surrounding cells, so that each pair is met once. */
static bool scan_around(const struct search *search, size_t s)
{
    static const int rows[4][2] = {{1, 0}, {-1, 1}, {0, 1}, {1, 1}};
    const struct slot *own = &search->slots[s];
    const uint64_t *cells = search->cells;
    uint64_t at[3];
    locate(search, own->position, at);
    uint64_t row = at[2] * cells[1] + at[1];
    size_t end = search->bucket_first[bucket_of(search, row, at[0]) + 1];
    if (!scan_slots(search, own, s + 1, end, own->cell, 0))
        return false;
    if (cells[0] > 1 && !scan_cell(search, own, row, step(at[0], 1, cells[0])))
        return false;
    for (int r = 0; r < 4; r++) {
        if ((rows[r][0] && cells[1] == 1) || (rows[r][1] && cells[2] == 1))
            continue;
        row = step(at[2], rows[r][1], cells[2]) * cells[1] + step(at[1], rows[r][0], cells[1]);
        if (!scan_row(search, own, row, at[0]))
            return false;
    }
    return true;
}

static int visit_rectangular(const struct quench_frame *frame, double reach,
                             quench_pair_visitor *visit, void *context, struct quench_error *error)
{
    if (frame->count < 2 || !(reach > 0))
        return QUENCH_OK;
    struct search search = {.box = frame->box, .reach = reach, .visit = visit, .context = context};
    lay_out_cells(&search, frame);
    search.bucket_first = quench_allocate(search.bucket_count + 2, sizeof *search.bucket_first);
    search.slots = quench_allocate(frame->count, sizeof *search.slots);
    bool has_memory = search.bucket_first && search.slots;
    if (has_memory) {
        sort_by_bucket(&search, frame);
        for (size_t s = 0; s < frame->count; s++)
            if (!scan_around(&search, s))
                break;
    }
    free(search.bucket_first);
    free(search.slots);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

struct halo_visit {
    struct quench_halo halo;
    quench_pair_visitor *visit;
    void *context;
};

static bool visit_original(void *context, uint32_t i, uint32_t j, double squared)
{
    const struct halo_visit *own = context;
    return !quench_halo_counts(&own->halo, i, j) ||
           own->visit(own->context, i, own->halo.original[j], squared);
}

int quench_pairs_visit(const struct quench_frame *frame, double reach, quench_pair_visitor *visit,
                       void *context, struct quench_error *error)
{
    if (!quench_frame_is_tilted(frame) || !(reach > 0))
        return visit_rectangular(frame, reach, visit, context, error);
    struct halo_visit own = {.visit = visit, .context = context};
    int status = quench_halo_build(&own.halo, frame, reach, error);
    if (status == QUENCH_OK)
        status = visit_rectangular(&own.halo.frame, reach, visit_original, &own, error);
    quench_halo_free(&own.halo);
    return status;
}

struct pair_list {
    uint32_t *ends; /* two a pair */
    size_t length, capacity;
    bool is_out_of_memory;
};

static bool append_pair(void *context, uint32_t i, uint32_t j, double squared)
{
    (void)squared;
    struct pair_list *list = context;
    if (list->length + 2 > list->capacity &&
        !quench_reserve(&list->ends, &list->capacity, list->length + 2, sizeof *list->ends)) {
        list->is_out_of_memory = true;
        return false;
    }
    list->ends[list->length++] = i;
    list->ends[list->length++] = j;
    return true;
}

/* Spoils the list. The rows are first filled in any order; since the graph is symmetric,
 * transposing them gives the same rows in ascending order. */
static int join_pairs(struct quench_graph *graph, size_t count, struct pair_list *list,
                      struct quench_error *error)
{
    graph->count = 0;
    free(graph->image);
    graph->image = NULL;
    if (list->is_out_of_memory ||
        !quench_reallocate(&graph->first, count + 1, sizeof *graph->first) ||
        !quench_reserve(&graph->neighbour, &graph->capacity, list->length + 1, sizeof *list->ends))
        return quench_out_of_memory(error);
    size_t *first = graph->first, *next;
    QUENCH_TRY(quench_new(next, count, error));
    for (size_t e = 0; e < list->length; e++)
        next[list->ends[e]]++;
    first[0] = 0;
    for (size_t i = 0; i < count; i++) {
        first[i + 1] = first[i] + next[i];
        next[i] = first[i];
    }
    if (list->length > 0) {
        for (size_t e = 0; e < list->length; e++)
            graph->neighbour[next[list->ends[e]]++] = list->ends[e ^ 1];
        memcpy(list->ends, graph->neighbour, list->length * sizeof *list->ends);
        memcpy(next, first, count * sizeof *next);
        for (size_t i = 0; i < count; i++)
            for (size_t e = first[i]; e < first[i + 1]; e++)
                graph->neighbour[next[list->ends[e]]++] = (uint32_t)i;
    }
    free(next);
    graph->count = count;
    return QUENCH_OK;
}

static int8_t image_of(const struct quench_frame *frame, size_t i, size_t j)
{
    double shift[3], code = 0;
    quench_frame_separation(frame, i, j, shift);
    for (int k = 0; k < 3; k++)
        shift[k] -= frame->position[j][k] - frame->position[i][k];
    for (int k = 2; k >= 0; k--) {
        double periods = rint(shift[k] / frame->box[k]);
        quench_tilt_shift(frame, k, -periods, shift);
        code = 7 * code + periods;
    }
    return (int8_t)(int)code;
}

static int find_images(struct quench_graph *graph, const struct quench_frame *frame, double reach,
                       struct quench_error *error)
{
    double side = quench_box_width(frame->box, quench_frame_dimensions(frame));
    if (side > 3 * reach * quench_frame_sizes(frame).largest * (1 + 1e-8))
        return QUENCH_OK;
    QUENCH_TRY(quench_new(graph->image, graph->first[graph->count], error));
    for (size_t i = 0; i < graph->count; i++)
        for (size_t e = graph->first[i]; e < graph->first[i + 1]; e++)
            graph->image[e] = image_of(frame, i, graph->neighbour[e]);
    return QUENCH_OK;
}

static int copy_images(struct quench_graph *graph, const struct quench_graph *from,
                       struct quench_error *error)
{
    QUENCH_TRY(quench_new(graph->image, graph->first[graph->count], error));
    for (size_t i = 0; i < graph->count; i++)
        for (size_t e = from->first[i], kept = graph->first[i]; kept < graph->first[i + 1]; e++)
            if (from->neighbour[e] == graph->neighbour[kept])
                graph->image[kept++] = from->image[e];
    return QUENCH_OK;
}

int quench_graph_build(struct quench_graph *graph, const struct quench_frame *frame, double reach,
                       struct quench_error *error)
{
    struct pair_list list = {0};
    int status = quench_pairs_visit(frame, reach, append_pair, &list, error);
    if (status == QUENCH_OK)
        status = join_pairs(graph, frame->count, &list, error);
    free(list.ends);
    return status == QUENCH_OK ? find_images(graph, frame, reach, error) : status;
}

int quench_graph_select(struct quench_graph *graph, const struct quench_graph *from,
                        bool (*keeps)(const void *context, uint32_t i, uint32_t j),
                        const void *context, struct quench_error *error)
{
    struct pair_list list = {0};
    for (uint32_t i = 0; i < from->count && !list.is_out_of_memory; i++)
        for (size_t e = from->first[i]; e < from->first[i + 1]; e++)
            if (from->neighbour[e] > i && keeps(context, i, from->neighbour[e]))
                append_pair(&list, i, from->neighbour[e], 0);
    int status = join_pairs(graph, from->count, &list, error);
    free(list.ends);
    return status == QUENCH_OK && from->image ? copy_images(graph, from, error) : status;
}

void quench_graph_free(struct quench_graph *graph)
{
    free(graph->first);
    free(graph->neighbour);
    free(graph->image);
    *graph = (struct quench_graph){0};
}

struct overlap_check {
    const struct quench_frame *frame;
    double core;
    int status;
    struct quench_error *error;
};

static bool is_clear(void *context, uint32_t i, uint32_t j, double squared)
{
    struct overlap_check *check = context;
    double limit = check->core * 0.5 * (check->frame->diameter[i] + check->frame->diameter[j]);
    if (squared >= limit * limit)
        return true;
    double distance = sqrt(squared);
    check->status = quench_refuse(
        check->error, "",
        "particles %u and %u (counting from 1) overlap: their centres are %.15g apart, and their "
        "hard cores need %.15g; %s",
        i + 1, j + 1, distance, limit,
        distance > limit * (1 - 1e-4) ? "save the frame with 17 digits, or expand it slightly"
                                      : "check the box, the sizes and the unit of length");
    return false;
}

int quench_frame_check_overlaps(const struct quench_frame *frame, double core,
                                struct quench_error *error)
{
    struct overlap_check check = {frame, core, QUENCH_OK, error};
    QUENCH_TRY(quench_pairs_visit(frame, core, is_clear, &check, error));
    return check.status;
}
