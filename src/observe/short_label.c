#include "observe/short_label.h"

#include <stdio.h>
#include <string.h>

#include "core/text.h"

/* Names that do not speak for themselves. */
static const char *const exceptions[][2] = {
    {"beta_pressure", "pressure"},
    {"binding", "binding energy"},
    {"coexisting_crystal", "crystal density"},
    {"coexisting_fluid", "fluid density"},
    {"coexisting_gas", "gas density"},
    {"coexisting_liquid", "liquid density"},
    {"cos_theta", "cosine of patch angle"},
    {"density_gas", "density of dilute box"},
    {"density_liquid", "density of dense box"},
    {"diffusion_lag", "lag time"},
    {"diffusion_msd", "mean squared displacement"},
    {"energy", "energy per particle"},
    {"lambda", "range"},
    {"largest_cluster_gyration", "radius of gyration"},
    {"largest_laves_cluster", "largest Laves cluster"},
    {"lsc_count", "low-symmetry clusters"},
    {"lsc_particles", "low-symmetry particles"},
    {"mgcu2_fraction", "MgCu2 fraction"},
    {"mgni2_fraction", "MgNi2 fraction"},
    {"mgzn2_fraction", "MgZn2 fraction"},
    {"msd", "mean squared displacement"},
    {"msd_centred", "centred MSD"},
    {"n_b", "orientational bonds"},
    {"n_b_histogram", "particles"},
    {"r", "distance"},
    {"reduced_b2", "reduced B2"},
    {"scattering_lag", "lag time"},
    {"scattering_q", "wavenumber"},
    {"seconds", "CPU time"},
    {"size_bin", "size"},
    {"tau_alpha", "relaxation time"},
    {"theta_max", "angular tolerance"},
};

static bool take_off(char *name, const char *suffix)
{
    size_t length = strlen(name), cut = strlen(suffix);
    if (length <= cut || strcmp(name + length - cut, suffix) != 0)
        return false;
    name[length - cut] = '\0';
    return true;
}

const char *quench_short_label(const char *name, char label[QUENCH_LABEL_SIZE])
{
    char stem[QUENCH_LABEL_SIZE];
    snprintf(stem, sizeof stem, "%s", name + (strncmp(name, "map_", 4) == 0 ? 4 : 0));
    const char *before = take_off(stem, "_error") ? "error of " : "";
    const char *highest = strncmp(stem, "n_", 2) == 0 && take_off(stem, "_max") ? "highest " : "";
    const char *words = stem, *after = "";
    if (strncmp(stem, "n_", 2) == 0 && stem[2] >= '0' && stem[2] <= '9') {
        words = stem + 2;
        after = " bonds";
    }
    for (size_t k = 0; k < sizeof exceptions / sizeof *exceptions; k++)
        if (strcmp(exceptions[k][0], stem) == 0)
            words = exceptions[k][1];
    label[0] = '\0';
    quench_append(label, QUENCH_LABEL_SIZE, "%s%s%s%s", before, highest, words, after);
    for (char *gap = label; (gap = strchr(gap, '_'));)
        *gap = ' ';
    return label;
}
