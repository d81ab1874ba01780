/* Cubic diamond of tetrahedral patchy particles, each turned to face its four neighbours. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "model/mixture.h"
#include "model/patches.h"
#include "particles/box.h"
#include "start/scatter.h"
#include "start/seed.h"
#include "start/start.h"

static bool is_tetrahedral(const struct quench_patch_list *list)
{
    unsigned found = 0;
    for (size_t p = 0; p < list->count; p++)
        for (int corner = 0; corner < 4; corner++) {
            double along = 0;
            for (int k = 0; k < 3; k++)
                along += list->patch[p].direction[k] * quench_tetrahedral_corners[corner][k];
            found |= (unsigned)(along > sqrt(3) - 1e-6) << corner;
        }
    return found == 15;
}

static int prepare(struct quench_system *system, struct quench_error *error)
{
    const struct quench_patches *patches = system->potential.patches;
    bool fits = patches != NULL;
    for (size_t s = 0; fits && s < patches->species_count; s++)
        fits = is_tetrahedral(&patches->species[s]);
    if (fits)
        return QUENCH_OK;
    return quench_refuse(error, "system.start",
                         "start %s needs model kern-frenkel with `patches: tetrahedral` for every "
                         "species; use `start: random` or a frame file",
                         quench_text(&system->settings, "system.start"));
}

/* Gives a site the species and diameter of a random particle from there on. Of two species, each
 * takes one sublattice for as long as it lasts, as zinc and sulphur do in zincblende. */
static void choose_particle(const struct quench_system *system, struct quench_random *random,
                            size_t site, bool is_odd, struct quench_frame *frame)
{
    enum { TRIES = 100 };
    size_t chosen = site + quench_random_below(random, frame->count - site);
    for (int k = 0; k < TRIES && quench_species_count(system) == 2; k++)
        if (frame->species[chosen] != is_odd)
            chosen = site + quench_random_below(random, frame->count - site);
    const uint8_t species = frame->species[chosen];
    const double diameter = frame->diameter[chosen];
    frame->species[chosen] = frame->species[site];
    frame->diameter[chosen] = frame->diameter[site];
    frame->species[site] = species;
    frame->diameter[site] = diameter;
}

/* The first `count` particles are on sites. From `origin`, a site lies a whole number of quarter
 * cells along each axis: an even number on one sublattice, and an odd one on the other, whose
 * particles take a quarter turn. */
static void dress_sites(const struct quench_system *system, struct quench_random *random,
                        size_t count, double origin, double density, struct quench_frame *frame)
{
    static const double turns[2][4] = {{1, 0, 0, 0}, {M_SQRT1_2, 0, 0, M_SQRT1_2}};
    const double quarter = cbrt(8 / density) / 4;
    for (size_t i = 0; i < count; i++) {
        bool is_odd = llround((frame->position[i][0] - origin) / quarter) % 2 != 0;
        memcpy(frame->orientation[i], turns[is_odd], sizeof *turns);
        choose_particle(system, random, i, is_odd, frame);
    }
}

static double density_of(const struct quench_system *system)
{
    return (double)system->count / quench_volume(system->box);
}

static int resolve_bulk(struct quench_system *system, struct quench_error *error)
{
    const struct quench_cell cell = quench_cell_of(QUENCH_DIAMOND);
    size_t repeats[3],
        count = quench_cell_repeats(&cell, system->count, system->box, 1.25, repeats);
    quench_crystal_resize(system, count,
                          (double[3]){(double)repeats[0], (double)repeats[1], (double)repeats[2]});
    return quench_crystal_check_cores(system, &cell, quench_cell_spacing(&cell, density_of(system)),
                                      "diamond", quench_density_key(&system->settings), error);
}

static int build_bulk(const struct quench_system *system, struct quench_random *random,
                      struct quench_frame *frame, struct quench_error *error)
{
    const struct quench_cell cell = quench_cell_of(QUENCH_DIAMOND);
    double spacing = quench_cell_spacing(&cell, density_of(system));
    QUENCH_TRY(quench_crystal_fill(frame, &cell, spacing, system, error));
    QUENCH_TRY(quench_frame_orient(frame, error));
    quench_mixture_assign(system, 0, random, frame);
    dress_sites(system, random, frame->count, 0, density_of(system), frame);
    return QUENCH_OK;
}

QUENCH_START(diamond) = {
    .name = "diamond",
    .help = "Cubic diamond of tetrahedral patchy particles that fills the box, in whole cells of 8 "
            "particles.",
    .prepare = prepare,
    .resolve = resolve_bulk,
    .build = build_bulk,
};

static const struct quench_parameter seed_parameters[] = {
    QUENCH_SEED_PARAMETERS("the density at which neighbours sit in the middle of their well"),
    {0},
};

static int resolve_seed(struct quench_system *system, struct quench_error *error)
{
    const char *key = "system.seed_density";
    const struct quench_cell cell = quench_cell_of(QUENCH_DIAMOND);
    const struct quench_potential *potential = &system->potential;
    double distance =
        (quench_widest_core(potential) + potential->range) / 2 * quench_widest(system);
    quench_default_number(&system->settings, key, pow(quench_cell_spacing(&cell, 1) / distance, 3));
    double spacing = quench_cell_spacing(&cell, quench_number(&system->settings, key));
    QUENCH_TRY(quench_crystal_check_cores(system, &cell, spacing, "diamond", key, error));
    return quench_seed_resolve(system, QUENCH_DIAMOND, 0, error);
}

extern const struct quench_start quench_start_random;

static int build_seed(const struct quench_system *system, struct quench_random *random,
                      struct quench_frame *frame, struct quench_error *error)
{
    QUENCH_TRY(quench_start_random.build(system, random, frame, error));
    QUENCH_TRY(quench_seed_plant(system, QUENCH_DIAMOND, frame, error));
    dress_sites(system, random, (size_t)quench_number(&system->settings, "system.seed_particles"),
                frame->box[0] / 2, quench_number(&system->settings, "system.seed_density"), frame);
    return quench_seed_surround(system, random, frame, error);
}

QUENCH_START(diamond_seed) = {
    .name = "diamond-seed",
    .help = "A ball of cubic diamond in a disordered fluid of tetrahedral patchy particles.",
    .parameters = seed_parameters,
    .prepare = prepare,
    .resolve = resolve_seed,
    .build = build_seed,
};
