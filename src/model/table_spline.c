/* The cubic spline that LAMMPS lays through a table, as more rows. */
#include <math.h>
#include <stdlib.h>

#include "core/memory.h"
#include "model/table_rows.h"

static const double TOLERANCE = 1e-6; /* of u, or in epsilon where |u| < 1 */
enum { MOST_PARTS = 256 };            /* of one interval */

static double chord(const struct quench_row *row)
{
    return (row[1].u - row->u) / (row[1].r - row->r);
}

/* Solves for u'' at every row by Thomas's algorithm. At either end the force gives the slope, and
 * without one u'' is 0. */
static void find_curvatures(const struct quench_row *rows, size_t count, double *curvature,
                            double *ratio)
{
    for (size_t k = 0; k < count; k++) {
        bool is_first = k == 0, is_last = k + 1 == count;
        if ((is_first || is_last) && !isfinite(rows[k].force)) {
            curvature[k] = ratio[k] = 0;
            continue;
        }
        double before = is_first ? 0 : rows[k].r - rows[k - 1].r;
        double after = is_last ? 0 : rows[k + 1].r - rows[k].r;
        double bend = (is_last ? -rows[k].force : chord(&rows[k])) -
                      (is_first ? -rows[k].force : chord(&rows[k - 1]));
        double pivot = 2 * (before + after) - (is_first ? 0 : before * ratio[k - 1]);
        ratio[k] = after / pivot;
        curvature[k] = (6 * bend - (is_first ? 0 : before * curvature[k - 1])) / pivot;
    }
    for (size_t k = count - 1; k-- > 0;)
        curvature[k] -= ratio[k] * curvature[k + 1];
}

/* Beside a step or a sudden wall a spline rings, and would dig wells that the rows do not have.
 * Such an interval stays straight. */
static int parts_of(const struct quench_table_rows *table, size_t k, const double *curvature)
{
    const struct quench_row *row = &table->rows[k];
    double width = row[1].r - row->r;
    double sag = width * width * fmax(fabs(curvature[k]), fabs(curvature[k + 1])) / 8;
    double before = k > 0 ? fabs(row->u - row[-1].u) : INFINITY;
    double after = k + 2 < table->count ? fabs(row[2].u - row[1].u) : before;
    if (!(sag <= 0.25 * fmax(fabs(row[1].u - row->u), fmin(before, after))) || width < 1e-9)
        return 1;
    double allowed = TOLERANCE * fmax(1, fmin(fabs(row->u), fabs(row[1].u)));
    return (int)fmax(1, fmin(ceil(sqrt(sag / allowed)), MOST_PARTS));
}

static int refine(const struct quench_table_rows *table, const double *curvature,
                  struct quench_table_rows *fine, struct quench_error *error)
{
    for (size_t k = 0; k + 1 < table->count; k++) {
        const struct quench_row *from = &table->rows[k], *to = from + 1;
        double width = to->r - from->r;
        for (int part = 0, parts = parts_of(table, k, curvature); part < parts; part++) {
            struct quench_row row = *from;
            if (part > 0) {
                double b = (double)part / parts, a = 1 - b;
                double bend = (a * a - 1) * a * curvature[k] + (b * b - 1) * b * curvature[k + 1];
                row.r += b * width;
                row.u = a * from->u + b * to->u + bend * width * width / 6;
            }
            QUENCH_TRY(quench_table_rows_add(fine, row, error));
        }
    }
    return quench_table_rows_add(fine, table->rows[table->count - 1], error);
}

int quench_table_rows_spline(struct quench_table_rows *table, struct quench_error *error)
{
    double *curvature;
    QUENCH_TRY(quench_new(curvature, 2 * table->count, error));
    find_curvatures(table->rows, table->count, curvature, curvature + table->count);
    struct quench_table_rows fine = {.name = table->name, .is_lammps = table->is_lammps};
    int status = refine(table, curvature, &fine, error);
    free(curvature);
    free(table->rows);
    *table = fine;
    return status;
}
