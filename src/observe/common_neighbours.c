/* The bonds among one particle's neighbours form a matrix of bits. Its row j is the set of common
 * neighbours of the bond to j, so each signature takes a few intersections. */
#include "observe/common_neighbours.h"

#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

enum { MOST_NEIGHBOURS_OF_A_CLASS = 5 };

struct shell {
    const struct quench_graph *bonds;
    uint32_t *place;      /* of each particle among the centre's neighbours, from 1; else 0 */
    uint64_t *rows;       /* bit p of a row stands for place p; bit 0 stays clear */
    size_t words;         /* per row */
    uint8_t close_packed; /* the class of a 423 or 424 bond */
};

static bool is(struct quench_signature signature, uint32_t a, uint32_t b, uint32_t c)
{
    return signature.neighbours == a && signature.bonds == b && signature.bonded == c;
}

static uint8_t class_of(struct quench_signature s, uint8_t close_packed)
{
    if (is(s, 4, 2, 3) || is(s, 4, 2, 4))
        return close_packed;
    if (is(s, 3, 2, 3) || is(s, 4, 3, 4) || is(s, 5, 4, 5) || is(s, 5, 5, 5))
        return QUENCH_CLASS_POLYTETRAHEDRAL;
    if (is(s, 2, 0, 0))
        return QUENCH_CLASS_LIQUID;
    return s.neighbours >= 2 ? QUENCH_CLASS_OTHER : QUENCH_CLASS_GAS;
}

static void fill_rows(struct shell *shell, size_t centre, size_t degree)
{
    const struct quench_graph *bonds = shell->bonds;
    const uint32_t *around = bonds->neighbour + bonds->first[centre];
    const int8_t *image = bonds->image ? bonds->image + bonds->first[centre] : NULL;
    shell->words = degree / 64 + 1;
    memset(shell->rows, 0, (degree + 1) * shell->words * sizeof *shell->rows);
    for (size_t p = 0; p < degree; p++)
        shell->place[around[p]] = (uint32_t)p + 1;
    for (size_t p = 0; p < degree; p++) {
        uint64_t *row = shell->rows + (p + 1) * shell->words;
        for (size_t e = bonds->first[around[p]], end = bonds->first[around[p] + 1]; e < end; e++) {
            uint32_t place = shell->place[bonds->neighbour[e]];
            /* In a thin box, the bond may lead to another image than the centre's neighbour. */
            if (image && place && image[p] + bonds->image[e] != image[place - 1])
                continue;
            row[place / 64] |= UINT64_C(1) << place % 64;
        }
        row[0] &= ~UINT64_C(1);
    }
    for (size_t p = 0; p < degree; p++)
        shell->place[around[p]] = 0;
}

static uint32_t count_shared(const uint64_t *one, const uint64_t *other, size_t words)
{
    uint32_t count = 0;
    for (size_t w = 0; w < words; w++)
        count += (uint32_t)__builtin_popcountll(one[w] & other[w]);
    return count;
}

/* Beyond `most` common neighbours nobody asks for b and c, which are then left at 0. */
static struct quench_signature signature_at(const struct shell *shell, size_t place, uint32_t most)
{
    const uint64_t *common = shell->rows + place * shell->words;
    struct quench_signature signature = {.neighbours = count_shared(common, common, shell->words)};
    if (signature.neighbours > most)
        return signature;
    for (size_t w = 0; w < shell->words; w++)
        for (uint64_t left = common[w]; left; left &= left - 1) {
            size_t member = 64 * w + (size_t)__builtin_ctzll(left);
            uint32_t ends = count_shared(common, shell->rows + member * shell->words, shell->words);
            signature.bonds += ends;
            signature.bonded += ends > 0;
        }
    signature.bonds /= 2;
    return signature;
}

static void survey(struct shell *shell, const struct quench_signature *wanted, size_t wanted_count,
                   size_t *counts, uint8_t *classes)
{
    const struct quench_graph *bonds = shell->bonds;
    uint32_t most = MOST_NEIGHBOURS_OF_A_CLASS;
    for (size_t k = 0; k < wanted_count; k++) {
        most = wanted[k].neighbours > most ? wanted[k].neighbours : most;
        counts[k] = 0;
    }
    memset(classes, QUENCH_CLASS_GAS, bonds->count);
    for (size_t i = 0; i < bonds->count; i++) {
        size_t degree = quench_graph_degree(bonds, i);
        const uint32_t *around = bonds->neighbour + bonds->first[i];
        if (degree == 0 || around[0] > i)
            continue;
        fill_rows(shell, i, degree);
        for (size_t p = 0; p < degree && around[p] < i; p++) {
            struct quench_signature signature = signature_at(shell, p + 1, most);
            for (size_t k = 0; k < wanted_count; k++)
                counts[k] += is(signature, wanted[k].neighbours, wanted[k].bonds, wanted[k].bonded);
            uint8_t found = class_of(signature, shell->close_packed);
            classes[i] = found > classes[i] ? found : classes[i];
            classes[around[p]] = found > classes[around[p]] ? found : classes[around[p]];
        }
    }
}

static int analyse(const struct quench_graph *bonds, uint8_t close_packed,
                   const struct quench_signature *wanted, size_t wanted_count, size_t *counts,
                   uint8_t *classes, struct quench_error *error)
{
    size_t degree = 0;
    for (size_t i = 0; i < bonds->count; i++)
        if (quench_graph_degree(bonds, i) > degree)
            degree = quench_graph_degree(bonds, i);
    struct shell shell = {
        .bonds = bonds,
        .close_packed = close_packed,
        .place = quench_allocate(bonds->count, sizeof *shell.place),
        .rows = quench_allocate((degree + 1) * (degree / 64 + 1), sizeof *shell.rows)};
    bool has_memory = shell.place && shell.rows;
    if (has_memory)
        survey(&shell, wanted, wanted_count, counts, classes);
    free(shell.place);
    free(shell.rows);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

int quench_common_neighbours(const struct quench_graph *bonds,
                             const struct quench_signature *wanted, size_t wanted_count,
                             size_t *counts, uint8_t *classes, struct quench_error *error)
{
    return analyse(bonds, QUENCH_CLASS_CRYSTAL, wanted, wanted_count, counts, classes, error);
}

int quench_disordered_classes(const struct quench_graph *bonds, uint8_t *classes,
                              struct quench_error *error)
{
    return analyse(bonds, QUENCH_CLASS_OTHER, NULL, 0, NULL, classes, error);
}

double quench_crystal_yield(const uint8_t *classes, size_t count)
{
    size_t crystalline = 0;
    for (size_t i = 0; i < count; i++)
        crystalline += classes[i] == QUENCH_CLASS_CRYSTAL;
    return count ? (double)crystalline / (double)count : 0;
}
