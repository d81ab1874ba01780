/* Adding derived datasets to a finished result file. */
#ifndef QUENCH_STORE_DERIVED_DATASETS_H
#define QUENCH_STORE_DERIVED_DATASETS_H

#include "store/result.h"

struct quench_derived {
    const char *name, *units, *long_name;
    const struct quench_axis *along; /* one axis of the result, or NULL for all of them */
    double *values;                  /* NULL: leave this one out */
};

/* Writes or replaces them in a copy of the file, which then takes its name. */
int quench_derived_write(const struct quench_result *result, const struct quench_derived *datasets,
                         size_t count, struct quench_error *error);

#endif
