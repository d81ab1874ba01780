/* Kern and Frenkel's patchy spheres (J. Chem. Phys. 118, 9882): a square well that acts where the
 * line of centres passes through a patch of each particle. */
#include <math.h>

#include "core/error.h"
#include "model/interaction.h"
#include "model/patches.h"

/* The rows that stand both under `model:` and under each species. */
/* clang-format off */
#define PATCH_PARAMETERS(parent, whose)                                                            \
    {.key = parent ".cos_theta", .kind = QUENCH_REAL, .unit = "1", .min = -1, .max = 0.99999,      \
     .help = "cosine of the half-angle of " whose " patches"},                                     \
    {.key = parent ".colour", .kind = QUENCH_TEXT, .unit = "1", .derived = "plain",                \
     .help = "colour of " whose " patches: any name; model.colours says which colours bind"},      \
    {.key = parent ".patches", .kind = QUENCH_CHOICE, .unit = "1",                                 \
     .choices = quench_patch_geometries,                                                           \
     .help = "where " whose " patches are: a named geometry, or a list of up to 16 "               \
             "patches, each with the keys below"},                                                 \
    {.key = parent ".patches.N.direction", .kind = QUENCH_WORDS, .unit = "1",                      \
     .help = "direction [x, y, z] of patch N in the particle's own axes, of any length"},          \
    {.key = parent ".patches.N.degrees", .kind = QUENCH_REAL, .unit = "degree", .min = -360,       \
     .max = 360, .help = "instead of a direction: the patch's angle from x towards y"},            \
    {.key = parent ".patches.N.colour", .kind = QUENCH_TEXT, .unit = "1",                          \
     .derived = "the particle's", .help = "this patch's colour"},                                  \
    {.key = parent ".patches.N.cos_theta", .kind = QUENCH_REAL, .unit = "1", .min = -1,            \
     .max = 0.99999, .derived = "the particle's", .help = "cosine of this patch's half-angle"}
/* clang-format on */

static const struct quench_parameter parameters[] = {
    {.key = "model.lambda",
     .kind = QUENCH_REAL,
     .unit = "sigma",
     .min = 0.001,
     .max = 3,
     .flags = QUENCH_REQUIRED | QUENCH_PER_PAIR,
     .help = "width of the well, which runs from 1 to 1 + lambda"},
    PATCH_PARAMETERS("model", "the particles'"),
    PATCH_PARAMETERS("model.species.NAME", "this species'"),
    {.key = "model.colours.PAIR",
     .kind = QUENCH_REAL,
     .unit = "epsilon",
     .derived = "0; if model.colours is absent, 1 between patches of the same colour",
     .min = -1000,
     .max = 1000,
     .help = "depth of a bond between two colours, as in `red-blue: 1`; a negative depth repels"},
    {0},
};

QUENCH_ISA_DECLARE(quench_energies, quench_kern_frenkel_energies);

unsigned quench_patches_facing(const struct quench_patches *patches, const struct quench_pair *pair,
                               int particle)
{
    const struct quench_patch_list *list = &patches->species[pair->species[particle]];
    const double *line = pair->separation;
    double own[3] = {0, 0, 0}, squared = 0;
    for (int k = 0; k < 3; k++) {
        squared += line[k] * line[k];
        for (int a = 0; a < 3; a++)
            own[a] += pair->axes[particle][a][k] * (particle ? -line[k] : line[k]);
    }
    unsigned facing = 0;
    for (size_t p = 0; p < list->count; p++) {
        const struct quench_patch *patch = &list->patch[p];
        double along = 0;
        for (int a = 0; a < 3; a++)
            along += patch->direction[a] * own[a];
        facing |= (unsigned)(along > patch->cos_theta * sqrt(squared) || patch->cos_theta == -1)
                  << p;
    }
    return facing;
}

static double pair_energy(const struct quench_potential *potential, const struct quench_pair *pair)
{
    const struct quench_patches *patches = potential->patches;
    return 0 - quench_patches_depth(patches, pair->species[0],
                                    quench_patches_facing(patches, pair, 0), pair->species[1],
                                    quench_patches_facing(patches, pair, 1));
}

/* The line of centres meets each surface at a uniform point, whatever the distance. */
static double mean_boltzmann(const struct quench_potential *potential, size_t species_a,
                             size_t species_b, double distance, double beta)
{
    (void)distance;
    const struct quench_patches *patches = potential->patches;
    const struct quench_patch_list *a = &patches->species[species_a];
    const struct quench_patch_list *b = &patches->species[species_b];
    double mean = 1;
    for (const struct quench_region *own = a->region; own < a->region + a->region_count; own++)
        for (size_t r = 0; r < b->region_count; r++)
            mean += own->share * b->region[r].share *
                    expm1(beta * quench_patches_depth(patches, species_a, own->patches, species_b,
                                                      b->region[r].patches));
    return mean;
}

/* For overlap checks and guesses, which know no orientation. */
static double hard_core(const struct quench_potential *potential, double distance)
{
    return distance < potential->core ? INFINITY : 0;
}

static int check_frame(const struct quench_frame *frame, struct quench_error *error)
{
    QUENCH_TRY(quench_check_orientations(frame, error));
    for (size_t i = 0; i < frame->count && frame->is_two_dimensional; i++) {
        const double *q = frame->orientation[i];
        if (hypot(q[1], q[2]) > 1e-6 * hypot(q[0], q[3]))
            return quench_refuse(error, "system.start",
                                 "particle %zu is tilted out of the plane; a disc turns about z "
                                 "alone, so give it a quaternion (w, 0, 0, z)",
                                 i + 1);
    }
    return QUENCH_OK;
}

/* Steps that mostly keep a bond, and turns that make a free particle a Brownian sphere of diameter
 * 1, with D_r = 3 D_t about each axis. That needs (1 - p_t) angle^2 = ratio p_t step^2. */
static void default_moves(struct quench_system *system)
{
    struct quench_settings *settings = &system->settings;
    const struct quench_patches *patches = system->potential.patches;
    double narrowest = -1;
    for (size_t s = 0; s < patches->species_count; s++)
        for (size_t p = 0; p < patches->species[s].count; p++)
            narrowest = fmax(narrowest, patches->species[s].patch[p].cos_theta);
    double step = fmin(2 * (system->potential.range - 1), fmin(acos(narrowest) / 2, 0.4));
    quench_default_number(settings, "method.step", round(step * 1e4) / 1e4);
    quench_default_text(settings, "method.pivot", "centre");

    const bool is_ball = !quench_is_choice(settings, "method.step_shape", "uniform-length");
    const double mean_square = !is_ball ? 1.0 / 3 : patches->is_flat ? 0.5 : 0.6;
    step = quench_number(settings, "method.step");
    const double wanted = (patches->is_flat ? 4.5 : 9) * mean_square * step * step;
    double share = quench_number(settings, "method.translations");
    share = share > 0 && share < 1 ? share : 0.5;
    if (isnan(step))
        return; /* the method has no steps, and will refuse the model */
    quench_default_number(settings, "method.angle", fmin(sqrt(wanted * share / (1 - share)), M_PI));
    const double angle = quench_number(settings, "method.angle");
    quench_default_number(settings, "method.translations",
                          round(1e9 * angle * angle / (angle * angle + wanted)) / 1e9);
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    struct quench_potential *potential = &system->potential;
    QUENCH_TRY(quench_patches_read(system, error));
    potential->core = potential->contact = potential->depth = 1;
    potential->range = potential->bond = 1 + quench_number(&system->settings, "model.lambda");
    potential->energy = hard_core;
    quench_use_pair_energy(potential, pair_energy);
    potential->check_frame = check_frame;
    potential->mean_boltzmann = mean_boltzmann;
    potential->is_flat_well = true;
    QUENCH_USE_BATCH_FUNCTIONS(potential, quench_screen_by_range, quench_kern_frenkel_energies);
    default_moves(system);
    return QUENCH_OK;
}

QUENCH_MODEL(kern_frenkel) = {
    .name = "kern-frenkel",
    .help = "Hard spheres or discs with sticky patches. Two particles attract out to a distance of "
            "1 + lambda if the line between their centres passes through a patch of each.",
    .parameters = parameters,
    .resolve = resolve,
};
