#include "core/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

static bool too_large(size_t count, size_t size)
{
    return size != 0 && count > (SIZE_MAX / 4) / size;
}

void *quench_allocate(size_t count, size_t size)
{
    if (too_large(count, size))
        return NULL;
    size_t bytes = (count * size / CACHE_LINE + 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

bool quench_reallocate(void *pointer, size_t count, size_t size)
{
    if (too_large(count, size))
        return false;
    void *array;
    memcpy(&array, pointer, sizeof array);
    array = realloc(array, count * size + 1);
    if (!array)
        return false;
    memcpy(pointer, &array, sizeof array);
    return true;
}

bool quench_reserve(void *pointer, size_t *capacity, size_t count, size_t size)
{
    if (count <= *capacity)
        return true;
    size_t wanted = count + count / 2 + 8;
    if (!quench_reallocate(pointer, wanted, size))
        return false;
    *capacity = wanted;
    return true;
}
