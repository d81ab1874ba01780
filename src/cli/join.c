/* quench join: stores phase boundaries in a yield map. */
#include <math.h>
#include <stdio.h>

#include "analysis/boundaries.h"
#include "cli/command.h"
#include "cli/drift_warning.h"

static void print_curves(const struct quench_boundaries *boundaries)
{
    printf("lambda");
    for (int c = 0; c < QUENCH_DISTANCE; c++)
        if (boundaries->curves[c].values)
            printf(",%s", boundaries->curves[c].name);
    for (size_t column = 0; column < boundaries->lambda->length; column++) {
        printf("\n%.12g", boundaries->lambda->numbers[column]);
        for (int c = 0; c < QUENCH_DISTANCE; c++)
            if (boundaries->curves[c].values)
                printf(",%.5g", fabs(boundaries->curves[c].values[column]));
    }
    putchar('\n');
    if (!boundaries->shortfalls[0] != !boundaries->shortfalls[1])
        fprintf(stderr, "quench: distance_to_equilibrium needs an fcc-cluster and a bcc-cluster "
                        "result in one command, so it was not computed\n");
}

static void warn_of_drifts(const struct quench_boundaries *boundaries,
                           const struct quench_study *study)
{
    static const char *const names[] = {"coexisting_gas", "coexisting_fluid"};
    for (size_t point = 0; point < study->count; point++)
        for (int k = 0; k < 2 && quench_boundaries_use(boundaries, study, point); k++)
            quench_warn_of_drift(study, point, names[k],
                                 quench_study_value(study, point, names[k]));
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct quench_study map, study;
    struct quench_boundaries boundaries = {0};
    int status = quench_study_open(&map, quench_operand(arguments, 0), error);
    if (status == QUENCH_OK)
        status = quench_boundaries_open(&boundaries, &map, error);
    for (size_t k = 1; status == QUENCH_OK && quench_operand(arguments, k); k++) {
        status = quench_study_open(&study, quench_operand(arguments, k), error);
        if (status == QUENCH_OK)
            status = quench_boundaries_add(&boundaries, &study, error);
        if (status == QUENCH_OK)
            warn_of_drifts(&boundaries, &study);
        quench_study_close(&study);
    }
    if (status == QUENCH_OK)
        status = quench_derived_write(map.result, boundaries.curves, QUENCH_CURVES, error);
    if (status == QUENCH_OK)
        print_curves(&boundaries);
    quench_boundaries_close(&boundaries);
    quench_study_close(&map);
    return status;
}

QUENCH_COMMAND(join) = {
    .name = "join",
    .operands = "MAP.h5 [OTHER.h5]...",
    .most_operands = 100,
    .summary = "add phase boundaries, computed from other results, to a yield map",
    .help = "The axes of MAP.h5 must be lambda and temperature. Each other file is the result of a "
            "job with method gibbs, or with the start slab, fcc-cluster or bcc-cluster. The onset "
            "of liquid order is computed from the map itself.",
    .run = run,
};
