/* Compact crystals in an otherwise empty box: the cuboctahedra of Haxton, Hedges and Whitelam
 * (2015), section 1.2. In half cell sides, the one of `reach` m holds the lattice's points with no
 * coordinate beyond m and |x| + |y| + |z| <= 2m. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "start/scatter.h"
#include "start/start.h"

static const struct quench_parameter parameters[] = {
    {.key = "system.neighbour_distance",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .derived = "1 + lambda/2, or the potential's minimum; without attraction, 1.05 times the "
                "contact distance",
     .min = 0.1,
     .max = 100,
     .help = "distance of nearest neighbours in the crystal"},
    {0},
};

static bool is_bcc(const struct quench_system *system)
{
    return quench_same_word(quench_text(&system->settings, "system.start"), "bcc-cluster");
}

static double half_cell(const struct quench_system *system)
{
    return quench_number(&system->settings, "system.neighbour_distance") /
           sqrt(is_bcc(system) ? 3 : 2);
}

/* Counts the sites of layer z and, given room for them, places them about the middle of the box. */
static size_t carve_layer(const struct quench_system *system, int reach, int z,
                          double (*position)[3])
{
    bool bcc = is_bcc(system);
    double unit = half_cell(system);
    size_t count = 0;
    for (int y = -reach; y <= reach; y++)
        for (int x = -reach; x <= reach; x++) {
            bool is_site = bcc ? (x + y) % 2 == 0 && (y + z) % 2 == 0 : (x + y + z) % 2 == 0;
            if (!is_site || abs(x) + abs(y) + abs(z) > 2 * reach)
                continue;
            const int site[3] = {x, y, z};
            for (int k = 0; k < 3 && position; k++)
                position[count][k] = 0.5 * system->box[k] + unit * site[k];
            count++;
        }
    return count;
}

static size_t count_sites(const struct quench_system *system, int reach)
{
    size_t count = 0;
    for (int z = -reach; z <= reach; z++)
        count += carve_layer(system, reach, z, NULL);
    return count;
}

/* Of the closed shell nearest in count. The solid fills 5/6 of its cube. */
static int nearest_reach(const struct quench_system *system, size_t *count)
{
    double points = (double)system->count * (is_bcc(system) ? 4 : 2) * 6 / 5;
    int reach = (int)fmax(is_bcc(system) ? 2 : 1, cbrt(points) / 2 - 1);
    size_t below = count_sites(system, reach), above = count_sites(system, reach + 1);
    while (below + above < 2 * system->count) {
        below = above;
        above = count_sites(system, ++reach + 1);
    }
    *count = below;
    return reach;
}

static int prepare(struct quench_system *system, struct quench_error *error)
{
    QUENCH_TRY(quench_crystal_check_model(system, error));
    quench_default_number(&system->settings, "system.particles", is_bcc(system) ? 1001 : 923);
    quench_default_number(&system->settings, "system.neighbour_distance",
                          quench_bond_spacing(&system->potential) * quench_widest(system));
    return QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    const struct quench_potential *potential = &system->potential;
    const char *key = "system.neighbour_distance";
    double core = quench_widest_core(potential) * quench_widest(system);
    if (quench_number(settings, key) < core * (1 + QUENCH_SCATTER_MARGIN))
        return quench_refuse(error, key, "%s must be above the hard core, %g", key, core);
    size_t count;
    int reach = nearest_reach(system, &count);
    quench_crystal_resize(system, count, system->box);
    double needed = 2 * reach * half_cell(system) + fmax(potential->range, potential->bond) *
                                                        quench_widest(system) *
                                                        (1 + QUENCH_SCATTER_MARGIN);
    double side = quench_shortest_side(system->box);
    if (side > needed)
        return QUENCH_OK;
    key = quench_density_key(settings);
    return quench_refuse(error, key,
                         "the crystal of %zu spheres would touch its own periodic image; lower %s "
                         "to below %.3g, or fill the box with `start: %s`",
                         count, key, quench_number(settings, key) * pow(side / needed, 3),
                         is_bcc(system) ? "bcc" : "fcc");
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    size_t count;
    int reach = nearest_reach(system, &count);
    QUENCH_TRY(quench_frame_resize(frame, count, error));
    memcpy(frame->box, system->box, sizeof frame->box);
    size_t placed = 0;
    for (int z = -reach; z <= reach; z++) {
        QUENCH_TRY(quench_stop_check(&system->stop, error));
        placed += carve_layer(system, reach, z, frame->position + placed);
    }
    return quench_crystal_substitute(frame, system, random, error);
}

QUENCH_START(fcc_cluster) = {
    .name = "fcc-cluster",
    .help = "An fcc cuboctahedron in an empty box: 923 spheres, or the complete cuboctahedron "
            "whose size is nearest to system.particles.",
    .parameters = parameters,
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};

QUENCH_START(bcc_cluster) = {
    .name = "bcc-cluster",
    .help = "A bcc cuboctahedron in an empty box: 1001 spheres, or the complete cuboctahedron "
            "whose size is nearest to system.particles.",
    .parameters = parameters,
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};
