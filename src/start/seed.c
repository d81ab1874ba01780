#include "start/seed.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "start/scatter.h"
#include "start/start.h"

struct seed {
    size_t count;
    double density, radius, centre[3];
};

static struct seed seed_of(const struct quench_system *system)
{
    struct seed seed = {.count = (size_t)quench_number(&system->settings, "system.seed_particles"),
                        .density = quench_number(&system->settings, "system.seed_density")};
    seed.radius = cbrt((double)seed.count / seed.density * 3 / (4 * M_PI));
    for (int k = 0; k < 3; k++)
        seed.centre[k] = 0.5 * system->box[k];
    return seed;
}

/* No particle of a seed is larger than its species' mean. */
static double largest_mean(const struct quench_system *system)
{
    return quench_widest(system) / (1 + QUENCH_MOST_DEVIATIONS * system->mixture.polydispersity);
}

int quench_seed_resolve(struct quench_system *system, enum quench_structure structure,
                        double least_density, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    const struct quench_potential *potential = &system->potential;
    double spacing, count = (double)system->count;
    QUENCH_TRY(quench_scatter_spacing(system, &spacing, error));
    quench_default_number(settings, "system.seed_particles", ceil(count / 5));
    quench_default_number(settings, "system.seed_density",
                          fmax(1.08 * count / quench_volume(system->box), least_density));
    const struct seed seed = seed_of(system);
    const struct quench_cell cell = quench_cell_of(structure);
    double least = quench_widest_core(potential) * largest_mean(system) *
                   quench_cell_contact(&cell, potential->size_ratio) * (1 + QUENCH_SCATTER_MARGIN);
    spacing = quench_cell_spacing(&cell, seed.density);
    const char *key = "system.seed_density";
    if (spacing < least)
        return quench_refuse(error, key, "hard cores overlap in the seed; set %s below %.5g", key,
                             seed.density * pow(spacing / least, 3));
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
static int carve(const struct seed *seed, const struct quench_frame *block, bool has_sizes,
                 struct quench_frame *frame, struct quench_error *error)
{
    struct site *sites;
    QUENCH_TRY(quench_new(sites, block->count, error));
    const double middle[3] = {block->box[0] / 2, block->box[1] / 2, block->box[2] / 2};
    for (size_t i = 0; i < block->count; i++)
        sites[i] = (struct site){squared_from(middle, block->position[i]), i};
    qsort(sites, block->count, sizeof *sites, by_distance);
    for (size_t i = 0; i < seed->count && i < block->count; i++) {
        size_t from = sites[i].index;
        for (int k = 0; k < 3; k++)
            frame->position[i][k] = block->position[from][k] - middle[k] + seed->centre[k];
        if (has_sizes) {
            frame->diameter[i] = block->diameter[from];
            frame->species[i] = block->species[from];
        }
    }
    free(sites);
    quench_frame_wrap(frame);
    return QUENCH_OK;
}

int quench_seed_plant(const struct quench_system *system, enum quench_structure structure,
                      struct quench_frame *frame, struct quench_error *error)
{
    const struct seed seed = seed_of(system);
    const struct quench_cell cell = quench_cell_of(structure);
    double spacing = quench_cell_spacing(&cell, seed.density);
    static const double origin[3] = {0};
    struct quench_frame block = {0};
    size_t repeats[3];
    for (int k = 0; k < 3; k++) {
        double side = spacing * cell.side[k];
        repeats[k] = (size_t)(2 * seed.radius / side) + 2;
        block.box[k] = side * (double)repeats[k];
    }
    int status = quench_crystal_grow(&block, &cell, repeats, origin, block.box, system, error);
    if (status == QUENCH_OK)
        status = carve(&seed, &block, cell.large < cell.count, frame, error);
    quench_frame_free(&block);
    return status;
}

int quench_seed_surround(const struct quench_system *system, struct quench_random *random,
                         struct quench_frame *frame, struct quench_error *error)
{
    const struct seed seed = seed_of(system);
    struct quench_scatter how = {
        .fixed = seed.count, .allows = is_outside, .context = &seed, .stop = system->stop};
    QUENCH_TRY(quench_scatter_spacing(system, &how.spacing, error));
    return quench_scatter(frame, &how, random, error);
}

static const char *const phases[] = {"fcc", "hcp", "bcc", NULL}; /* as enum quench_structure */

static const struct quench_parameter parameters[] = {
    {.key = "system.seed_phase",
     .kind = QUENCH_CHOICE,
     .preset = "fcc",
     .choices = phases,
     .help = "structure of the seed"},
    QUENCH_SEED_PARAMETERS("the density at which neighbours sit in their well, or 12% beyond "
                           "contact if there is no well; at least 1.08 times the system's density"),
    {0},
};

static enum quench_structure structure_of(const struct quench_system *system)
{
    return (enum quench_structure)quench_number(&system->settings, "system.seed_phase");
}

static int prepare(struct quench_system *system, struct quench_error *error)
{
    if (!quench_is_on_lattice(&system->potential) && system->dimensions != 2)
        return QUENCH_OK;
    return quench_crystal_check_model(system, error);
}

/* Hard spheres melt when their neighbours are 11% beyond contact. */
static double neighbour_distance(const struct quench_potential *potential)
{
    if (quench_is_oriented(potential) && potential->core > 0)
        return 0.5 * (potential->core + fmin(potential->range, 1.24 * potential->core));
    double best = quench_bond_spacing(potential);
    bool binds = quench_is_isotropic(potential) && potential->energy(potential, best) < 0;
    return binds ? best : 1.12 * potential->contact;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    const struct quench_cell cell = quench_cell_of(structure_of(system));
    double density = pow(quench_cell_spacing(&cell, 1) /
                             (neighbour_distance(&system->potential) * largest_mean(system)),
                         3);
    return quench_seed_resolve(system, structure_of(system), density, error);
}

/* Brings the seed's particles to the front, in random order. Each species has its share, and gives
 * those that are nearest below its mean size, since a crystal prefers particles that are alike. */
static int choose_members(const struct quench_system *system, struct quench_random *random,
                          struct quench_frame *frame, struct quench_error *error)
{
    struct quench_frame old = {0};
    struct site *order = calloc(frame->count, sizeof *order);
    int status = order ? quench_frame_copy(&old, frame, error) : quench_out_of_memory(error);
    for (size_t s = 0, at = 0; status == QUENCH_OK && s < quench_species_count(system); s++) {
        size_t members = quench_species_members(system, s);
        for (size_t i = at; i < at + members; i++) {
            double shortfall = system->mixture.species[s].diameter - frame->diameter[i];
            order[i] = (struct site){shortfall < 0 ? INFINITY : shortfall, i};
        }
        qsort(order + at, members, sizeof *order, by_distance);
        for (size_t k = 0; k < members; k++)
            order[at++].squared = ((double)k + 0.5) / (double)members;
    }
    if (status == QUENCH_OK)
        qsort(order, frame->count, sizeof *order, by_distance);
    for (size_t i = 0, seed = seed_of(system).count; status == QUENCH_OK && i < frame->count; i++) {
        size_t pick = i < seed ? i + quench_random_below(random, seed - i) : i;
        frame->diameter[i] = old.diameter[order[pick].index];
        frame->species[i] = old.species[order[pick].index];
        order[pick] = order[i];
    }
    free(order);
    quench_frame_free(&old);
    return status;
}

extern const struct quench_start quench_start_random;

/* The random start gives the particles whatever species, sizes and orientations the model has. */
static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    QUENCH_TRY(quench_start_random.build(system, random, frame, error));
    if (!quench_is_monodisperse(system))
        QUENCH_TRY(choose_members(system, random, frame, error));
    QUENCH_TRY(quench_seed_plant(system, structure_of(system), frame, error));
    return quench_seed_surround(system, random, frame, error);
}

QUENCH_START(seed) = {
    .name = "seed",
    .help = "A ball of an fcc, hcp or bcc crystal in a disordered fluid.",
    .parameters = parameters,
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};
