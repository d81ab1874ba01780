/* How maps are named in a result file, and which is the usual one. */
#ifndef QUENCH_STORE_MAP_NAMES_H
#define QUENCH_STORE_MAP_NAMES_H

#include <stdbool.h>

/* A map is the dataset map_NAME, and up to two more whose names add a suffix. */
enum quench_map_part {
    QUENCH_PART_VALUE,
    QUENCH_PART_ERROR,
    QUENCH_PART_AGREEMENT,
    QUENCH_PART_TIED,
    QUENCH_PART_BOUND,
    QUENCH_MAP_PARTS,
};

extern const char *const quench_map_suffixes[QUENCH_MAP_PARTS];

/* A map that divides the sum of one output by the sum of another. */
struct quench_rate {
    const char *name, *events, *exposure, *long_name;
};

extern const struct quench_rate quench_nucleation_rate;

/* The NAME of the map to show unless another is asked for, or "" if none suits. `parameters` are
 * those common to all points, and `has` tells whether the file has a dataset. */
const char *quench_usual_map(const char *parameters, const void *file,
                             bool (*has)(const void *file, const char *name));

#endif
