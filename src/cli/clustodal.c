#include "analysis/clustodal_theory.h"

#include <stdio.h>

#include "cli/command.h"
#include "core/error.h"
#include "core/text.h"

enum { MOST_VALUES = 1000, USUAL_DENSITIES = 49 };
enum { SIZE, EXPONENT, DENSITY, DIMENSIONS, COORDINATION, SPACING, QUANTITIES };

static const struct quench_option options[] = {
    [SIZE] = {.name = "size",
              .value = "N",
              .repeats = true,
              .help = "particles in a cluster; by default 30 and 300"},
    [EXPONENT] =
        {.name = "exponent",
         .value = "ALPHA",
         .repeats = true,
         .help =
             "the diffusion constant of a cluster of n particles falls as n^-ALPHA; by default 1"},
    [DENSITY] = {.name = "density",
                 .value = "PHI",
                 .repeats = true,
                 .help =
                     "the fraction of the sites that are filled; by default 0.02, 0.04 ... 0.98"},
    [DIMENSIONS] = {.name = "dimensions",
                    .value = "D",
                    .help = "number of dimensions of the lattice; by default 2"},
    [COORDINATION] = {.name = "coordination",
                      .value = "Z",
                      .help =
                          "number of bonds of a particle on a cluster's surface; by default 2.5"},
    [SPACING] = {.name = "gamma",
                 .value = "GAMMA",
                 .help = "the distance between clusters grows as n^GAMMA; by default 0.5"},
    {0},
};

static const struct {
    double min, max, preset;
} bounds[] = {
    [SIZE] = {2, 1e9, 30},     [EXPONENT] = {0, 100, 1},         [DENSITY] = {1e-9, 0.999999, 0},
    [DIMENSIONS] = {1, 10, 2}, [COORDINATION] = {0.1, 100, 2.5}, [SPACING] = {0, 10, 0.5},
};

struct values {
    size_t count;
    double at[MOST_VALUES];
};

static void fill_presets(int quantity, struct values *values)
{
    if (quantity == DENSITY) {
        for (int k = 1; k <= USUAL_DENSITIES; k++)
            values->at[values->count++] = k / (USUAL_DENSITIES + 1.0);
        return;
    }
    values->at[values->count++] = bounds[quantity].preset;
    if (quantity == SIZE)
        values->at[values->count++] = 300;
}

static int read_values(const struct quench_arguments *arguments, int quantity,
                       struct values *values, struct quench_error *error)
{
    const char *name = options[quantity].name, *word;
    double min = bounds[quantity].min, max = bounds[quantity].max, value;
    for (values->count = 0; (word = quench_option(arguments, name, values->count));) {
        if (values->count == MOST_VALUES)
            return quench_refuse(error, "", "give --%s at most %d times", name, MOST_VALUES);
        if (quench_parse_number(word, &value, error) != QUENCH_OK)
            return quench_error_prefix(error, "--%s: ", name);
        if (value < min || value > max)
            return quench_refuse(error, "", "--%s is %g; give a number from %g to %g", name, value,
                                 min, max);
        values->at[values->count++] = value;
    }
    if (values->count == 0)
        fill_presets(quantity, values);
    return QUENCH_OK;
}

static int clustodal(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct values given[QUANTITIES];
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        QUENCH_TRY(read_values(arguments, quantity, &given[quantity], error));
    size_t densities = given[DENSITY].count, exponents = given[EXPONENT].count;
    printf("size,exponent,density,temperature\n");
    for (size_t row = 0; row < given[SIZE].count * exponents * densities; row++) {
        const struct quench_clustodal point = {
            .size = given[SIZE].at[row / densities / exponents],
            .exponent = given[EXPONENT].at[row / densities % exponents],
            .density = given[DENSITY].at[row % densities],
            .dimensions = given[DIMENSIONS].at[0],
            .coordination = given[COORDINATION].at[0],
            .spacing = given[SPACING].at[0],
        };
        double temperature;
        QUENCH_TRY(quench_clustodal_temperature(&point, &temperature, error));
        printf("%.10g,%.10g,%.10g,%.10g\n", point.size, point.exponent, point.density, temperature);
    }
    return QUENCH_OK;
}

QUENCH_COMMAND(clustodal) = {
    .name = "clustodal",
    .operands = "",
    .summary = "estimate the temperature below which lattice-gas clusters grow by merging",
    .help = "Below this temperature, called the clustodal, clusters of the given size meet by "
            "diffusion sooner than they exchange monomers. The output is CSV, with one row for "
            "each combination of size, exponent and density.",
    .options = options,
    .run = clustodal,
};
