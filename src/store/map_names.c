#include "store/map_names.h"

#include <string.h>

#include "store/parameters.h"

const char *const quench_map_suffixes[QUENCH_MAP_PARTS] = {
    [QUENCH_PART_VALUE] = "",
    [QUENCH_PART_ERROR] = "_error",
    [QUENCH_PART_TIED] = "_tied",
    [QUENCH_PART_BOUND] = "_bound",
    [QUENCH_PART_AGREEMENT] = "_agreement",
};

const struct quench_rate quench_nucleation_rate = {
    "nucleation_rate", "nucleated", "nucleation_exposure",
    "nucleation events per unit volume per unit time"};

const char *quench_usual_map(const char *parameters, const void *file,
                             bool (*has)(const void *file, const char *name))
{
    /* The first that the file has. The crystal yield is high in dense fluids too, so it serves
     * only for its own paper's model, in files from before the ordered fraction. */
    static const struct {
        const char *map, *model; /* NULL: any model */
    } choices[] = {
        {"map_rate", NULL},
        {"map_capsid_yield", NULL},
        {"map_closed_yield", NULL},
        {"map_domain_length", NULL},
        {"map_density_liquid", NULL},
        {"map_largest_laves_cluster", NULL},
        {"map_mean_density", "wca"},
        {"map_mean_density", "hard-sphere"},
        {"map_pressure", "wca"},
        {"map_pressure", "hard-sphere"},
        {"map_ordered_fraction", NULL},
        {"map_crystal_yield", "square-well"},
        {"map_largest_cluster", NULL},
        {"map_energy", NULL},
    };
    char model[64] = "";
    quench_parameters_word(parameters, "model.type", model, sizeof model);
    bool has_size = quench_parameters_number(parameters, "run.closed_size") > 0;
    for (size_t k = 0; k < sizeof choices / sizeof *choices; k++)
        if ((!choices[k].model || strcmp(choices[k].model, model) == 0) &&
            (has_size || strcmp(choices[k].map, "map_closed_yield") != 0) &&
            has(file, choices[k].map))
            return choices[k].map + strlen("map_");
    return "";
}
