/* A ball of a Laves phase in the middle of a binary fluid. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "start/scatter.h"
#include "start/start.h"

static const char *const phases[] = {"mgzn2", "mgcu2", "mgni2", NULL};

static const struct quench_parameter parameters[] = {
    {.key = "system.seed_phase",
     .kind = QUENCH_CHOICE,
     .preset = "mgzn2",
     .choices = phases,
     .help = "structure of the seed"},
    {.key = "system.seed_particles",
     .kind = QUENCH_INTEGER,
     .derived = "a fifth of the particles",
     .min = 1,
     .max = 1e7,
     .help = "number of particles in the seed"},
    {.key = "system.seed_density",
     .kind = QUENCH_REAL,
     .unit = "sigma^-3",
     .derived = "1.08 times the density",
     .min = 1e-3,
     .max = 30,
     .help = "number density within the seed"},
    {0},
};

struct seed {
    struct quench_cell cell;
    size_t count;
    double spacing, radius, centre[3];
};

static struct seed seed_of(const struct quench_system *system)
{
    const struct quench_settings *settings = &system->settings;
    double density = quench_number(settings, "system.seed_density");
    struct seed seed = {
        .cell = quench_cell_of(QUENCH_MGZN2 + (int)quench_number(settings, "system.seed_phase")),
        .count = (size_t)quench_number(settings, "system.seed_particles")};
    seed.spacing = quench_cell_spacing(&seed.cell, density);
    seed.radius = cbrt((double)seed.count / density * 3 / (4 * M_PI));
    for (int k = 0; k < 3; k++)
        seed.centre[k] = 0.5 * system->box[k];
    return seed;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    const struct quench_potential *potential = &system->potential;
    double spacing, count = (double)system->count;
    QUENCH_TRY(quench_scatter_spacing(system, &spacing, error));
    quench_default_number(settings, "system.seed_particles", ceil(count / 5));
    quench_default_number(settings, "system.seed_density",
                          1.08 * count / quench_volume(system->box));
    struct seed seed = seed_of(system);
    double least = potential->core * quench_cell_contact(&seed.cell, potential->size_ratio) *
                   (1 + QUENCH_SCATTER_MARGIN);
    const char *key = "system.seed_density";
    if (seed.spacing < least)
        return quench_refuse(error, key, "hard cores overlap in the seed; set %s below %.5g", key,
                             quench_number(settings, key) * pow(seed.spacing / least, 3));
    key = "system.seed_particles";
    if (2 * seed.count > system->count ||
        2 * (seed.radius + potential->contact) > quench_shortest_side(system->box))
        return quench_refuse(error, key,
                             "a seed of %zu particles leaves no fluid between it and its periodic "
                             "image; lower %s, or raise system.particles",
                             seed.count, key);
    return QUENCH_OK;
}

static double squared_from(const double centre[3], const double position[3])
{
    double squared = 0;
    for (int k = 0; k < 3; k++)
        squared += (position[k] - centre[k]) * (position[k] - centre[k]);
    return squared;
}

static bool is_outside(const void *context, const double position[3])
{
    const struct seed *seed = context;
    return squared_from(seed->centre, position) > seed->radius * seed->radius;
}

struct site {
    double squared;
    size_t index;
};

static int by_distance(const void *one, const void *other)
{
    const struct site *a = one, *b = other;
    if (a->squared != b->squared)
        return a->squared < b->squared ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* Takes the sites of a block that are nearest to its middle. */
static int carve(const struct seed *seed, const struct quench_frame *block,
                 struct quench_frame *frame, struct quench_error *error)
{
    struct site *sites = calloc(block->count, sizeof *sites);
    if (!sites)
        return quench_out_of_memory(error);
    const double middle[3] = {block->box[0] / 2, block->box[1] / 2, block->box[2] / 2};
    for (size_t i = 0; i < block->count; i++)
        sites[i] = (struct site){squared_from(middle, block->position[i]), i};
    qsort(sites, block->count, sizeof *sites, by_distance);
    for (size_t i = 0; i < seed->count && i < block->count; i++) {
        size_t from = sites[i].index;
        for (int k = 0; k < 3; k++)
            frame->position[i][k] = block->position[from][k] - middle[k] + seed->centre[k];
        frame->diameter[i] = block->diameter[from];
        frame->species[i] = block->species[from];
    }
    free(sites);
    quench_frame_wrap(frame);
    return QUENCH_OK;
}

static int plant(const struct seed *seed, const struct quench_system *system,
                 struct quench_frame *frame, struct quench_error *error)
{
    static const double origin[3] = {0};
    struct quench_frame block = {0};
    size_t repeats[3];
    for (int k = 0; k < 3; k++) {
        double side = seed->spacing * seed->cell.side[k];
        repeats[k] = (size_t)(2 * seed->radius / side) + 2;
        block.box[k] = side * (double)repeats[k];
    }
    int status =
        quench_crystal_grow(&block, &seed->cell, repeats, origin, block.box, system, error);
    if (status == QUENCH_OK)
        status = carve(seed, &block, frame, error);
    quench_frame_free(&block);
    return status;
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    struct seed seed = seed_of(system);
    QUENCH_TRY(quench_frame_resize(frame, system->count, error));
    memcpy(frame->box, system->box, sizeof frame->box);
    QUENCH_TRY(plant(&seed, system, frame, error));

    /* The fluid makes up the composition of the whole. */
    size_t large = quench_large_count(potential, system->count);
    for (size_t i = 0; i < seed.count; i++)
        large -= large > 0 && frame->species[i] == 0;
    quench_assign_sizes(frame, seed.count, large, potential->size_ratio);
    struct quench_scatter how = {
        .fixed = seed.count, .allows = is_outside, .context = &seed, .stop = system->stop};
    QUENCH_TRY(quench_scatter_spacing(system, &how.spacing, error));
    return quench_scatter(frame, &how, random, error);
}

QUENCH_START(laves_seed) = {
    .name = "laves-seed",
    .help = "A ball of a Laves phase in a disordered binary fluid.",
    .parameters = parameters,
    .prepare = quench_laves_prepare,
    .resolve = resolve,
    .build = build,
};
