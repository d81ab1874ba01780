/* Tetrahedra of close-packed spheres, far apart: the test clusters of Haxton et al., Fig. 3. */
#include <math.h>
#include <string.h>

#include "core/error.h"
#include "model/mixture.h"
#include "start/crystal.h"
#include "start/start.h"

static const struct quench_parameter parameters[] = {
    {.key = "system.edge",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .min = 1,
     .max = 30,
     .flags = QUENCH_REQUIRED,
     .help = "number of spheres along an edge; an edge of 8 gives a tetrahedron of 120 spheres"},
    {.key = "system.copies",
     .kind = QUENCH_INTEGER,
     .unit = "1",
     .preset = "2",
     .min = 2,
     .max = 1000,
     .help = "number of tetrahedra"},
    {0},
};

static int prepare(struct quench_system *system, struct quench_error *error)
{
    struct quench_settings *settings = &system->settings;
    QUENCH_TRY(quench_crystal_check_model(system, error));
    if (!quench_is_monodisperse(system))
        return quench_refuse(error, "system.start",
                             "tetrahedra are made of identical spheres; remove model.species, "
                             "model.pairs, model.size_ratio and system.polydispersity");
    static const char *const fixed[] = {"system.particles", "system.density",
                                        "system.packing_fraction"};
    for (size_t k = 0; k < sizeof fixed / sizeof *fixed; k++)
        if (quench_is_given(settings, fixed[k]))
            return quench_refuse(
                error, fixed[k],
                "start: tetrahedron sets the number of particles and the box itself; remove %s",
                fixed[k]);
    double edge = quench_number(settings, "system.edge");
    double copies = quench_number(settings, "system.copies");
    double count = copies * edge * (edge + 1) * (edge + 2) / 6;
    quench_set_number(settings, "system.particles", count);
    quench_set_number(settings, "system.density", count / pow(1e4 * copies, 3));
    return QUENCH_OK;
}

static int build(const struct quench_system *system, struct quench_random *random,
                 struct quench_frame *frame, struct quench_error *error)
{
    (void)random;
    int edge = (int)quench_number(&system->settings, "system.edge");
    int copies = (int)quench_number(&system->settings, "system.copies");
    double unit = quench_bond_spacing(&system->potential) / M_SQRT2;
    QUENCH_TRY(quench_frame_resize(frame, system->count, error));
    memcpy(frame->box, system->box, sizeof frame->box);
    size_t i = 0;
    for (int copy = 0; copy < copies; copy++)
        for (int a = 0; a < edge; a++)
            for (int b = 0; a + b < edge; b++)
                for (int c = 0; a + b + c < edge; c++, i++) {
                    QUENCH_TRY(quench_stop_poll(&system->stop, i, error));
                    const int site[3] = {b + c, a + c, a + b};
                    for (int k = 0; k < 3; k++)
                        frame->position[i][k] =
                            (copy + 0.5) / copies * frame->box[k] + unit * site[k];
                }
    return QUENCH_OK;
}

QUENCH_START(tetrahedron) = {
    .name = "tetrahedron",
    .help = "Close-packed tetrahedra of spheres, far apart in a very large box. Their diffusion is "
            "used to calibrate the dynamics. A low temperature, such as 0.01, makes their bonds "
            "unbreakable.",
    .parameters = parameters,
    .prepare = prepare,
    .build = build,
};
