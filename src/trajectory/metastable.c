#include "trajectory/metastable.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/statistics.h"

enum { FEWEST_EXCURSIONS = 20, FEWEST_CROSSINGS = 5 };

void quench_trend_add(struct quench_trend *trend, struct quench_reading reading)
{
    const double values[] = {(double)reading.size, reading.energy, reading.volume};
    bool is_full = trend->count >> trend->doublings >= QUENCH_TREND_BLOCKS;
    trend->doublings += is_full;
    for (int q = 0; q < 3; q++) {
        double *sums = trend->sums[q];
        for (size_t k = 0; is_full && k < QUENCH_TREND_BLOCKS; k++)
            sums[k] = 2 * k < QUENCH_TREND_BLOCKS ? sums[2 * k] + sums[2 * k + 1] : 0;
        sums[trend->count >> trend->doublings] += values[q];
    }
    trend->count++;
}

static struct quench_estimate mean_of(const struct quench_trend *trend, int quantity)
{
    double weights[QUENCH_TREND_BLOCKS];
    for (size_t k = 0; k < QUENCH_TREND_BLOCKS; k++)
        weights[k] = 1;
    return quench_correlated_mean(trend->sums[quantity], weights, trend->count >> trend->doublings);
}

double quench_trend_independent(const struct quench_trend *trend)
{
    struct quench_estimate found = mean_of(trend, 0);
    size_t blocks = trend->count >> trend->doublings;
    double squares = 0;
    for (size_t k = 0; k < blocks; k++)
        squares += (trend->sums[0][k] - found.mean) * (trend->sums[0][k] - found.mean);
    return squares / (double)blocks / (found.error * found.error);
}

double quench_trend_drifts(const struct quench_trend *trend)
{
    double drifts = NAN;
    for (int q = 0; q < 3; q++) {
        /* The sums of a constant differ by rounding, according to how their blocks were merged. */
        struct quench_estimate found = mean_of(trend, q);
        drifts = fmax(drifts, found.error <= 1e-9 * fabs(found.mean) ? 0 : found.drifts);
    }
    return drifts;
}

void quench_trend_transfer(struct quench_trend *trend, struct quench_archive *archive)
{
    quench_archive_field(archive, "trend_count", QUENCH_U64, &trend->count, 1);
    quench_archive_field(archive, "trend_doublings", QUENCH_U64, &trend->doublings, 1);
    quench_archive_field(archive, "trend_sums", QUENCH_F64, trend->sums,
                         sizeof trend->sums / sizeof(double));
}

int quench_metastable_open(struct quench_metastable *search, size_t target, double aim,
                           struct quench_error *error)
{
    *search = (struct quench_metastable){.target = target, .aim = aim};
    QUENCH_TRY(quench_new(search->visits, target, error));
    QUENCH_TRY(quench_new(search->peaks, target, error));
    quench_metastable_restart(search);
    return QUENCH_OK;
}

static void open_window(struct quench_metastable *search)
{
    memset(search->visits, 0, search->target * sizeof *search->visits);
    memset(search->peaks, 0, search->target * sizeof *search->peaks);
    search->trend = (struct quench_trend){0};
}

void quench_metastable_restart(struct quench_metastable *search)
{
    search->window = QUENCH_FIRST_WINDOW;
    search->windows = search->basin = search->peak = 0;
    open_window(search);
}

/* The largest size that `wanted` or more of the counts reach, and how many do. */
static size_t level_of(const uint64_t *counts, size_t sizes, double wanted, uint64_t *reaching)
{
    size_t level = sizes;
    for (*reaching = 0; level > 0 && (double)*reaching < wanted;)
        *reaching += counts[--level];
    return level;
}

static bool has_settled(struct quench_metastable *search)
{
    uint64_t excursions, above = 0;
    level_of(search->peaks, search->target, INFINITY, &excursions);
    for (size_t size = search->basin + 1; size < search->target; size++)
        above += search->visits[size];
    uint64_t below = search->window - above - search->visits[search->basin];
    bool is_typical = 4 * above <= 3 * search->window && 4 * below <= 3 * search->window;
    if (search->windows == 0 || excursions < FEWEST_EXCURSIONS || !is_typical ||
        quench_trend_drifts(&search->trend) != 0)
        return false;
    double wanted = fmax(search->aim * (double)excursions, FEWEST_CROSSINGS);
    search->first = level_of(search->peaks, search->target, wanted, &excursions);
    return true;
}

bool quench_metastable_add(struct quench_metastable *search, struct quench_reading reading)
{
    search->visits[reading.size]++;
    quench_trend_add(&search->trend, reading);
    if (reading.size > search->basin) {
        search->peak = reading.size > search->peak ? reading.size : search->peak;
    } else if (search->peak > 0) {
        search->peaks[search->peak]++;
        search->peak = 0;
    }
    if (search->trend.count < search->window)
        return false;
    if (has_settled(search))
        return true;
    uint64_t reaching;
    search->basin =
        level_of(search->visits, search->target, 0.5 * (double)search->window, &reaching);
    search->window <<= search->windows++ > 0;
    search->peak = 0;
    open_window(search);
    return false;
}

void quench_metastable_transfer(struct quench_metastable *search, struct quench_archive *archive)
{
    quench_archive_field(archive, "window", QUENCH_U64, &search->window, 1);
    quench_archive_field(archive, "windows", QUENCH_U64, &search->windows, 1);
    quench_archive_field(archive, "basin", QUENCH_U64, &search->basin, 1);
    quench_archive_field(archive, "peak", QUENCH_U64, &search->peak, 1);
    quench_archive_field(archive, "visits", QUENCH_U64, search->visits, search->target);
    quench_archive_field(archive, "peaks", QUENCH_U64, search->peaks, search->target);
    quench_trend_transfer(&search->trend, archive);
}

void quench_metastable_close(struct quench_metastable *search)
{
    free(search->visits);
    free(search->peaks);
}
