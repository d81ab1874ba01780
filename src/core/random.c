#include "core/random.h"

#include <math.h>
#include <string.h>

/* Matyas-Meyer-Oseas: encrypt the block under the key so far, and add the block back. */
static struct quench_key absorb(struct quench_key key, const uint32_t block[4])
{
    uint32_t x[4] = {block[0], block[1], block[2], block[3]};
    QUENCH_THREEFRY(x, key);
    return (struct quench_key){
        {x[0] ^ block[0], x[1] ^ block[1], x[2] ^ block[2], x[3] ^ block[3]}};
}

struct quench_key quench_key_mix(struct quench_key key, const void *bytes, size_t size)
{
    const uint32_t length[4] = {(uint32_t)size, (uint32_t)((uint64_t)size >> 32)};
    key = absorb(key, length);
    for (size_t at = 0; at < size; at += sizeof length) {
        uint32_t block[4] = {0};
        size_t left = size - at;
        memcpy(block, (const char *)bytes + at, left < sizeof block ? left : sizeof block);
        key = absorb(key, block);
    }
    return key;
}

struct quench_key quench_key_mix_text(struct quench_key key, const char *text)
{
    return quench_key_mix(key, text, strlen(text));
}

struct quench_key quench_key_mix_number(struct quench_key key, double number)
{
    number += 0.0; /* -0 and 0 are one value */
    return quench_key_mix(key, &number, sizeof number);
}

struct quench_random quench_random_open(struct quench_key key, const char *purpose)
{
    struct quench_key halves[2];
    halves[0] = quench_key_mix_text(key, purpose);
    halves[1] = quench_key_mix_text(halves[0], purpose);
    struct quench_random random;
    memcpy(random.state, halves, sizeof random.state);
    return random;
}

/* A point in the unit disc, and its squared distance from the centre. */
static double in_disc(struct quench_random *random, double *x, double *y)
{
    for (;;) {
        *x = 2 * quench_random_uniform(random) - 1;
        *y = 2 * quench_random_uniform(random) - 1;
        double squared = *x * *x + *y * *y;
        if (squared < 1)
            return squared;
    }
}

double quench_random_normal(struct quench_random *random)
{
    double x, y;
    double squared = in_disc(random, &x, &y);
    return x * sqrt(-2 * log(squared) / squared);
}

/* Marsaglia, Ann. Math. Stat. 43, 645. */
void quench_random_direction(struct quench_random *random, double direction[3])
{
    double x, y;
    double squared = in_disc(random, &x, &y);
    double scale = 2 * sqrt(1 - squared);
    direction[0] = x * scale;
    direction[1] = y * scale;
    direction[2] = 1 - 2 * squared;
}
