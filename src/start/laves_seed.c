/* A ball of a Laves phase in the middle of a binary fluid. */
#include <string.h>

#include "core/error.h"
#include "start/scatter.h"
#include "start/seed.h"
#include "start/start.h"

static const char *const phases[] = {"mgzn2", "mgcu2", "mgni2", NULL};

static const struct quench_parameter parameters[] = {
    {.key = "system.seed_phase",
     .kind = QUENCH_CHOICE,
     .preset = "mgzn2",
     .choices = phases,
     .help = "structure of the seed"},
    QUENCH_SEED_PARAMETERS("1.08 times the system's density"),
    {0},
};

static enum quench_structure structure_of(const struct quench_system *system)
{
    return QUENCH_MGZN2 + (int)quench_number(&system->settings, "system.seed_phase");
}

static int resolve(struct quench_system *system, struct quench_error *error)
{
    return quench_seed_resolve(system, structure_of(system), 0, error);
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    const struct quench_potential *potential = &system->potential;
    size_t planted = (size_t)quench_number(&system->settings, "system.seed_particles");
    QUENCH_TRY(quench_frame_resize(frame, system->count, error));
    memcpy(frame->box, system->box, sizeof frame->box);
    QUENCH_TRY(quench_seed_plant(system, structure_of(system), frame, error));

    /* The fluid makes up the composition of the whole. */
    size_t large = quench_large_count(potential, system->count);
    for (size_t i = 0; i < planted; i++)
        large -= large > 0 && frame->species[i] == 0;
    quench_assign_sizes(frame, planted, large, potential->size_ratio);
    return quench_seed_surround(system, random, frame, error);
}

QUENCH_START(laves_seed) = {
    .name = "laves-seed",
    .help = "A ball of a Laves phase in a disordered binary fluid.",
    .parameters = parameters,
    .prepare = quench_laves_prepare,
    .resolve = resolve,
    .build = build,
};
