/* How the patches of one particle divide its surface, from which B2 follows. */
#include <math.h>
#include <stdlib.h>

#include "model/patches.h"

/* For caps that overlap. Each latitude is divided exactly, and their sum is good to 1e-6. */
enum { LATITUDES = 8000 };

struct crossing {
    double azimuth;
    unsigned patch; /* its bit */
};

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void add_share(struct quench_patch_list *list, unsigned patches, double share)
{
    if (patches == 0 || share <= 0)
        return;
    size_t r = 0;
    while (r < list->region_count && list->region[r].patches != patches)
        r++;
    if (r == QUENCH_MAX_REGIONS)
        return; /* only slivers that rounding has made can be too many */
    list->region_count += r == list->region_count;
    list->region[r].patches = patches;
    list->region[r].share += share;
}

static bool any_overlap(const struct quench_patch_list *list)
{
    for (const struct quench_patch *a = list->patch; a < list->patch + list->count; a++)
        for (const struct quench_patch *b = list->patch; b < a; b++)
            if (acos(fmax(-1, fmin(1, dot(a->direction, b->direction)))) <
                acos(a->cos_theta) + acos(b->cos_theta) - 1e-9)
                return true;
    return false;
}

static int by_azimuth(const void *a, const void *b)
{
    double first = ((const struct crossing *)a)->azimuth;
    double second = ((const struct crossing *)b)->azimuth;
    return (first > second) - (first < second);
}

/* The circle at height z, which stands for `share` of the surface. Each patch's direction is given
 * as its height, its distance from the axis and its azimuth. */
static void divide_circle(struct quench_patch_list *list, double (*centres)[3], double z,
                          double share)
{
    struct crossing crossings[2 * QUENCH_MAX_PATCHES];
    size_t count = 0;
    unsigned inside = 0; /* at an azimuth of -pi */
    for (size_t p = 0; p < list->count; p++) {
        double swing = centres[p][1] * sqrt(1 - z * z);
        double needed = list->patch[p].cos_theta - centres[p][0] * z;
        if (fabs(needed) >= swing) {
            inside |= (unsigned)(needed < 0) << p;
            continue;
        }
        double half = acos(needed / swing), from = centres[p][2] - half, to = centres[p][2] + half;
        inside |= (unsigned)(from < -M_PI || to > M_PI) << p;
        crossings[count++] = (struct crossing){from < -M_PI ? from + 2 * M_PI : from, 1U << p};
        crossings[count++] = (struct crossing){to > M_PI ? to - 2 * M_PI : to, 1U << p};
    }
    qsort(crossings, count, sizeof *crossings, by_azimuth);
    double azimuth = -M_PI;
    for (size_t c = 0; c < count; c++) {
        add_share(list, inside, share * (crossings[c].azimuth - azimuth) / (2 * M_PI));
        azimuth = crossings[c].azimuth;
        inside ^= crossings[c].patch;
    }
    add_share(list, inside, share * (M_PI - azimuth) / (2 * M_PI));
}

void quench_patch_regions_find(struct quench_patch_list *list, bool is_flat)
{
    if (!is_flat && !any_overlap(list)) {
        for (size_t p = 0; p < list->count; p++)
            add_share(list, 1U << p, (1 - list->patch[p].cos_theta) / 2);
        return;
    }
    /* A cap centred on the axis would end abruptly at one latitude, so the axis is an odd one. */
    static const double upright[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    static const double odd[3][3] = {
        {3.0 / 7, -6.0 / 7, 2.0 / 7}, {6.0 / 7, 2.0 / 7, -3.0 / 7}, {2.0 / 7, 3.0 / 7, 6.0 / 7}};
    const double(*axes)[3] = is_flat ? upright : odd;
    double centres[QUENCH_MAX_PATCHES][3] = {{0}};
    for (size_t p = 0; p < list->count; p++) {
        const double *direction = list->patch[p].direction;
        double x = dot(axes[0], direction), y = dot(axes[1], direction);
        centres[p][0] = dot(axes[2], direction);
        centres[p][1] = hypot(x, y);
        centres[p][2] = atan2(y, x);
    }
    const int circles = is_flat ? 1 : LATITUDES;
    for (int c = 0; c < circles; c++)
        divide_circle(list, centres, (2.0 * c + 1) / circles - 1, 1.0 / circles);
}
