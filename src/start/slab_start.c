/* A slab of crystal across the middle of a long box, in its fluid: for direct coexistence. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "model/ensemble.h"
#include "model/mixture.h"
#include "particles/box.h"
#include "start/crystal.h"
#include "start/scatter.h"
#include "start/start.h"

static const char *const structures[] = {"fcc", "hcp", "bcc", NULL}; /* as enum quench_structure */

static const struct quench_parameter parameters[] = {
    {.key = "system.slab_structure",
     .kind = QUENCH_CHOICE,
     .preset = "fcc",
     .choices = structures,
     .help = "structure of the slab"},
    {.key = "system.crystal_density",
     .kind = QUENCH_REAL,
     .unit = "sigma^-3",
     .derived =
         "the density at which neighbours are 1 + lambda / 2 apart, or at the potential's minimum",
     .min = 0.01,
     .max = 30,
     .help = "number density of the slab, which sets the box's sides along x and y"},
    {.key = "system.slab_fraction",
     .kind = QUENCH_REAL,
     .unit = "1",
     .preset = "0.5",
     .min = 0.05,
     .max = 1,
     .help = "fraction of the particles that start in the slab"},
    {0},
};

struct slab {
    struct quench_cell cell;
    size_t repeats[3], count;
    double spacing, corner[3], extent[3];
};

static struct quench_cell cell_for(const struct quench_settings *settings)
{
    return quench_cell_of((enum quench_structure)quench_number(settings, "system.slab_structure"));
}

/* Whole cells, as near to the box's sides and to the share asked for as they come. */
static struct slab slab_of(const struct quench_system *system)
{
    const struct quench_settings *settings = &system->settings;
    struct slab slab = {.cell = cell_for(settings)};
    slab.spacing =
        quench_cell_spacing(&slab.cell, quench_number(settings, "system.crystal_density"));
    slab.count = slab.cell.count;
    for (int k = 0; k < 3; k++) {
        double side = slab.spacing * slab.cell.side[k], cells = round(system->box[k] / side);
        if (k == 2) {
            size_t most = system->count / slab.count;
            cells = (double)system->count / (double)slab.count;
            cells =
                fmin(round(cells * quench_number(settings, "system.slab_fraction")), (double)most);
        }
        slab.repeats[k] = (size_t)fmax(1, cells);
        slab.count *= slab.repeats[k];
        slab.extent[k] = side * (double)slab.repeats[k];
    }
    slab.corner[2] = (system->box[2] - slab.extent[2]) / 2;
    return slab;
}

static int prepare(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    QUENCH_TRY(quench_crystal_check_model(system, error));
    if (quench_holds_pressure(system))
        return quench_refuse(error, "system.beta_pressure",
                             "a slab needs a fixed box, since scaling it would strain the crystal; "
                             "remove system.beta_pressure");
    if (!quench_is_monodisperse(system))
        return quench_refuse(error, "system.start",
                             "a slab is of one size and species; remove model.size_ratio, "
                             "model.species, model.pairs or system.polydispersity");
    struct quench_cell cell = cell_for(settings);
    double ratio = quench_cell_spacing(&cell, 1) / quench_bond_spacing(&system->potential);
    quench_default_number(settings, "system.crystal_density", ratio * ratio * ratio);
    if (!quench_is_given(settings, "system.aspect_z"))
        quench_set_number(settings, "system.aspect_z", 3);
    return QUENCH_OK;
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    const struct slab slab = slab_of(system);
    system->box[2] = quench_volume(system->box) / (slab.extent[0] * slab.extent[1]);
    system->box[0] = slab.extent[0];
    system->box[1] = slab.extent[1];
    if (slab.spacing < potential->core * (1 + QUENCH_SCATTER_MARGIN))
        return quench_refuse(error, "system.crystal_density",
                             "hard cores overlap in the slab; lower system.crystal_density");
    double gap = system->box[2] - slab.extent[2];
    if (slab.count > system->count || slab.repeats[2] < 2 || gap < 2 * potential->contact)
        return quench_refuse(error, "system.particles",
                             "the box has no room for both a slab and a fluid; use more particles, "
                             "a larger system.aspect_z or another system.slab_fraction");
    double filled = M_PI / 6 * pow(potential->contact, 3) * (double)(system->count - slab.count) /
                    (gap * system->box[0] * system->box[1]);
    if (filled > 0.56)
        return quench_refuse(error, quench_density_key(&system->settings),
                             "the fluid beside the slab would have a packing fraction of %.3g, but "
                             "the limit is 0.56; lower the density or raise system.crystal_density",
                             filled);
    return QUENCH_OK;
}

static bool is_beside(const void *context, const double position[3])
{
    const struct slab *slab = context;
    double height = position[2] + slab->spacing / 4 - slab->corner[2];
    return height < 0 || height > slab->extent[2];
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    const struct slab slab = slab_of(system);
    memcpy(frame->box, system->box, sizeof frame->box);
    QUENCH_TRY(quench_crystal_grow(frame, &slab.cell, slab.repeats, slab.corner, slab.extent,
                                   system, error));
    QUENCH_TRY(quench_frame_resize(frame, system->count, error));
    const struct quench_scatter how = {slab.count, system->potential.contact, is_beside, &slab,
                                       system->stop};
    return slab.count < system->count ? quench_scatter(frame, &how, random, error) : QUENCH_OK;
}

QUENCH_START(slab) = {
    .name = "slab",
    .help =
        "A crystal slab normal to z in its fluid, for direct coexistence. The number of particles "
        "and the density in the job refer to the whole box. system.aspect_z is 3 by default.",
    .parameters = parameters,
    .prepare = prepare,
    .resolve = resolve,
    .build = build,
};
