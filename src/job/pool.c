#include "job/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"

void *quench_pool_adopt(struct quench_pool *pool, void *block)
{
    if (!block || !quench_reserve(&pool->blocks, &pool->capacity, pool->count + 1, sizeof block)) {
        free(block);
        return NULL;
    }
    pool->blocks[pool->count++] = block;
    return block;
}

void *quench_pool_allocate(struct quench_pool *pool, size_t count, size_t size)
{
    return quench_pool_adopt(pool, calloc(count ? count : 1, size));
}

char *quench_pool_print(struct quench_pool *pool, const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : quench_pool_adopt(pool, text);
}

bool quench_pool_reserve(struct quench_pool *pool, void *pointer, size_t *capacity, size_t count,
                         size_t size)
{
    if (count <= *capacity)
        return true;
    size_t wanted = count > 2 * *capacity ? count : 2 * *capacity;
    void *old, *grown = quench_pool_allocate(pool, wanted, size);
    if (!grown)
        return false;
    memcpy(&old, pointer, sizeof old);
    if (old)
        memcpy(grown, old, *capacity * size);
    memcpy(pointer, &grown, sizeof grown);
    *capacity = wanted;
    return true;
}

void quench_pool_free(struct quench_pool *pool)
{
    for (size_t k = 0; k < pool->count; k++)
        free(pool->blocks[k]);
    free(pool->blocks);
    *pool = (struct quench_pool){0};
}
