#include "observe/open_lattice.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/diamond.h"

enum { LONGEST_RING = 6 };

/* A site is known by its number of bonds, and by how many pairs of them have a ring of each size as
 * their shortest. Pairs that have none, or a longer one, are not listed. */
static const struct site {
    bool is_flat;
    size_t bonds;
    int longest; /* ring that counts */
    unsigned rings[LONGEST_RING + 1];
} sites[] = {
    {true, 3, 6, {[6] = 3}},          /* honeycomb */
    {true, 4, 4, {[4] = 4}},          /* square */
    {true, 4, 6, {[3] = 2, [6] = 2}}, /* kagome */
    {false, 6, 4, {[4] = 12}},        /* simple cubic */
};

/* Whether at most `steps` bonds lead from one particle to another without passing a third. */
static bool leads(const struct quench_graph *bonds, uint32_t from, uint32_t to, uint32_t avoided,
                  int steps)
{
    uint32_t path[LONGEST_RING] = {from};
    size_t next[LONGEST_RING] = {bonds->first[from]};
    for (int depth = 0; depth >= 0;) {
        if (next[depth] == bonds->first[path[depth] + 1]) {
            depth--;
            continue;
        }
        uint32_t reached = bonds->neighbour[next[depth]++];
        if (reached == to)
            return true;
        if (depth + 1 < steps && reached != avoided && (depth == 0 || reached != path[depth - 1])) {
            path[++depth] = reached;
            next[depth] = bonds->first[reached];
        }
    }
    return false;
}

static bool is_site(const struct quench_graph *bonds, uint32_t i, const struct site *site)
{
    const uint32_t *neighbour = bonds->neighbour + bonds->first[i];
    unsigned rings[LONGEST_RING + 2] = {0};
    for (size_t a = 0; a < site->bonds; a++)
        for (size_t b = 0; b < a; b++) {
            int size = 3;
            while (size <= site->longest && !leads(bonds, neighbour[a], neighbour[b], i, size - 2))
                size++;
            if (size <= site->longest && ++rings[size] > site->rings[size])
                return false;
        }
    for (int size = 3; size <= site->longest; size++)
        if (rings[size] != site->rings[size])
            return false;
    return true;
}

/* Sets is_open to 0 or 1. */
static int mark_open(const struct quench_frame *frame, const struct quench_graph *bonds,
                     uint8_t *is_open, struct quench_error *error)
{
    if (!frame->is_two_dimensional)
        QUENCH_TRY(quench_networks_find(frame, bonds, is_open, error));
    for (uint32_t i = 0; i < frame->count; i++) {
        is_open[i] = is_open[i] == QUENCH_CUBIC_DIAMOND || is_open[i] == QUENCH_HEXAGONAL_DIAMOND;
        for (const struct site *site = sites; site < sites + sizeof sites / sizeof *sites; site++)
            is_open[i] |= site->is_flat == frame->is_two_dimensional &&
                          site->bonds == quench_graph_degree(bonds, i) && is_site(bonds, i, site);
    }
    return QUENCH_OK;
}

int quench_patchy_solid_find(struct quench_solid *solid, const struct quench_frame *frame,
                             const struct quench_graph *bonds, size_t *open,
                             struct quench_error *error)
{
    uint8_t *is_open;
    QUENCH_TRY(quench_new(is_open, frame->count, error));
    int status = mark_open(frame, bonds, is_open, error);
    if (status == QUENCH_OK)
        status = quench_solid_find(solid, frame, error);
    if (status == QUENCH_OK)
        status = quench_solid_extend(solid, is_open, bonds, error);
    *open = 0;
    for (size_t i = 0; i < frame->count; i++)
        *open += is_open[i];
    free(is_open);
    return status;
}
