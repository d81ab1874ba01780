/* Allocation of arrays. */
#ifndef QUENCH_CORE_MEMORY_H
#define QUENCH_CORE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Zeroed and aligned to a cache line; NULL only when memory runs out. Release with free(). */
void *quench_allocate(size_t count, size_t size);

/* realloc for the array whose pointer lies at `pointer`. On failure the array stays as it was. */
bool quench_reallocate(void *pointer, size_t count, size_t size);

/* The same, growing geometrically and only when `count` exceeds *capacity. */
bool quench_reserve(void *pointer, size_t *capacity, size_t count, size_t size);

/* The same three for QUENCH_TRY, with core/error.h. The array's type gives the size of an element.
 */
#define quench_new(array, count, error)                                                            \
    (((array) = quench_allocate(count, sizeof *(array))) ? QUENCH_OK : quench_out_of_memory(error))
#define quench_resize(array, count, error)                                                         \
    (quench_reallocate(&(array), count, sizeof *(array)) ? QUENCH_OK : quench_out_of_memory(error))
#define quench_make_room(array, capacity, count, error)                                            \
    (quench_reserve(&(array), &(capacity), count, sizeof *(array)) ? QUENCH_OK                     \
                                                                   : quench_out_of_memory(error))

#endif
