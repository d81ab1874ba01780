/* Adding derived datasets to a finished result file. */
#ifndef QUENCH_STORE_ANNEX_H
#define QUENCH_STORE_ANNEX_H

#include "store/result.h"

struct quench_annex {
    const char *name, *units, *long_name;
    const struct quench_axis *along; /* one axis of the result, or NULL for all of them */
    double *values;                  /* NULL: leave this one out */
};

/* Writes or replaces them in a copy of the file, which then takes its name. */
int quench_annex_write(const struct quench_result *result, const struct quench_annex *annexes,
                       size_t count, struct quench_error *error);

#endif
