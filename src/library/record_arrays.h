/* The outputs of a record as public arrays. */
#ifndef QUENCH_LIBRARY_RECORD_ARRAYS_H
#define QUENCH_LIBRARY_RECORD_ARRAYS_H

#include <quench/array.h>

#include "observe/record.h"

/* A record, and the dimension along which its series run; without a name they have none. */
struct quench_shelf {
    const struct quench_record *record;
    const char *along;
    size_t taken;
};

enum { QUENCH_SHELVES = 2 };

/* NULL past the last one. */
const char *quench_shelves_name(const struct quench_shelf shelves[QUENCH_SHELVES], size_t index);

/* Refuses an unknown name, and suggests the nearest. */
int quench_shelves_array(const struct quench_shelf shelves[QUENCH_SHELVES], const char *name,
                         struct quench_array *array, struct quench_error *error);

#endif
