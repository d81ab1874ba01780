#include "model/mixture.h"

const struct quench_parameter quench_mixture_parameters[] = {
    {.key = "model.size_ratio",
     .kind = QUENCH_REAL,
     .preset = "1",
     .min = 0.1,
     .max = 1,
     .help = "diameter of the small spheres over that of the large ones"},
    {.key = "model.large_fraction",
     .kind = QUENCH_REAL,
     .preset = "1",
     .min = 0,
     .max = 1,
     .flags = QUENCH_ABOVE_MIN,
     .help = "share of the spheres that are large"},
    {0},
};

void quench_mixture_resolve(struct quench_system *system)
{
    system->potential.size_ratio = quench_number(&system->settings, "model.size_ratio");
    system->potential.large_fraction = quench_number(&system->settings, "model.large_fraction");
}
