/* An observable with its shape. */
#ifndef QUENCH_ARRAY_H
#define QUENCH_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

enum { QUENCH_ARRAY_MAX_RANK = 4 };

/* Element k has the coordinate first + k * step, or first * step^k if `is_geometric` is set. */
struct quench_array_dimension {
    const char *name, *units; /* "sample", "r", "particle" */
    size_t length;
    double first, step;
    bool is_geometric;
};

/* The pointers belong to the simulation or the analysis that filled it in. */
struct quench_array {
    const double *values; /* the last dimension runs fastest */
    size_t rank;          /* 0 for a single number */
    struct quench_array_dimension dimensions[QUENCH_ARRAY_MAX_RANK];
    const char *units, *description;
    const char *flag_meanings; /* the words for values 0, 1, ..., with spaces between; or NULL */
};

#endif
