/* Memory that lives as long as a job and is released with it. */
#ifndef QUENCH_JOB_POOL_H
#define QUENCH_JOB_POOL_H

#include <stdbool.h>
#include <stddef.h>

/* A zeroed pool is an empty one. */
struct quench_pool {
    void **blocks;
    size_t count, capacity;
};

/* Takes over a block from malloc, and frees it at once if that fails. These give NULL when memory
 * runs out. */
void *quench_pool_adopt(struct quench_pool *pool, void *block);
void *quench_pool_allocate(struct quench_pool *pool, size_t count, size_t size); /* zeroed */
char *quench_pool_print(struct quench_pool *pool, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* quench_reserve for an array in the pool. */
bool quench_pool_reserve(struct quench_pool *pool, void *pointer, size_t *capacity, size_t count,
                         size_t size);

void quench_pool_free(struct quench_pool *pool);

#endif
