/* The default bond length of a table: short of the second shell of neighbours, and within the
 * reach of the attraction. It enters the task's key, so a change here orphans stored work. */
#include <math.h>

#include "model/table_rows.h"

static const double HARD_SHELL = 1.35; /* of the diameter, as for hard spheres */
static const double WELL_SHELL = 1.25; /* of the well's minimum: 1.4 for Lennard-Jones */
static const double FADED = 0.05;      /* of the well's depth */
static const double SHOULDER = 5;      /* in epsilon: anything lower is no wall */

/* Where u first passes `level`, going outwards from a row. */
static double crossing(const struct quench_row *row, const struct quench_row *last, double level)
{
    bool is_above = row->u > level;
    for (; row < last; row++)
        if ((row[1].u > level) != is_above)
            return row[1].r + (row->r - row[1].r) * (level - row[1].u) / (row->u - row[1].u);
    return last->r;
}

/* The bottom of the first well. Without one, a row whose energy is not negative. */
static const struct quench_row *first_well(const struct quench_row *row,
                                           const struct quench_row *last)
{
    while (row < last && (row->u >= 0 || row[1].u < row->u))
        row++;
    return row;
}

static double shell(const struct quench_row *first, const struct quench_row *last, double core)
{
    const struct quench_row *foot = first;
    while (foot < last && foot->u > QUENCH_TABLE_WALL)
        foot++;
    if (foot > first && foot->u <= 0) /* a wall with no slope between it and the well */
        return HARD_SHELL * foot->r;
    if (core > 0 && first->u < SHOULDER)
        return HARD_SHELL * core;
    double size = first->u > 0 ? crossing(first, last, fmin(1, first->u / SHOULDER)) : 0;
    const struct quench_row *well = first_well(first, last);
    if (well->u < 0 && well->r < 2 * size)
        return fmin(WELL_SHELL * well->r, crossing(well, last, FADED * well->u));
    return HARD_SHELL * (foot > first ? size : core > 0 ? core : fmax(1, first->r));
}

double quench_table_rows_bond(const struct quench_table_rows *table, double given_core)
{
    const struct quench_row *first = table->rows, *last = first + table->count - 1;
    while (first < last && first->r < given_core)
        first++;
    /* A table that begins without a wall, after rows of infinity, has a core there. */
    double core = first == table->rows && first->u <= 0 ? first->r : given_core;
    return fmin(last->r, shell(first, last, core));
}
