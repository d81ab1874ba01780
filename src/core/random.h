/* Keys and random streams. A key is a hash of values, so streams never depend on an index. */
#ifndef QUENCH_CORE_RANDOM_H
#define QUENCH_CORE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* 128 bits. Start from a zeroed key and mix things in; the order matters. */
struct quench_key {
    uint32_t word[4];
};

struct quench_key quench_key_mix(struct quench_key key, const void *bytes, size_t size);
struct quench_key quench_key_mix_text(struct quench_key key, const char *text);
struct quench_key quench_key_mix_number(struct quench_key key, double number);

/* Threefry-4x32 with 13 rounds (Salmon et al., SC11): turns the four counter words x into four
 * random words in place. A macro, so that x may hold scalars or vectors of uint32_t. */
#define QUENCH_THREEFRY(x, key)                                                                    \
    do {                                                                                           \
        static const int turn_[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},                     \
                                        {6, 20},  {17, 11}, {25, 10}, {18, 20}};                   \
        const uint32_t *w_ = (key).word;                                                           \
        const uint32_t k_[5] = {w_[0], w_[1], w_[2], w_[3],                                        \
                                0x1BD11BDAU ^ w_[0] ^ w_[1] ^ w_[2] ^ w_[3]};                      \
        _Pragma("GCC unroll 13") for (unsigned r_ = 0; r_ < 13; r_++)                              \
        {                                                                                          \
            if (r_ % 4 == 0) {                                                                     \
                (x)[0] += k_[r_ / 4];                                                              \
                (x)[1] += k_[(r_ / 4 + 1) % 5];                                                    \
                (x)[2] += k_[(r_ / 4 + 2) % 5];                                                    \
                (x)[3] += k_[(r_ / 4 + 3) % 5] + r_ / 4;                                           \
            }                                                                                      \
            const int a_ = r_ % 2 ? 3 : 1, b_ = 4 - a_;                                            \
            const int p_ = turn_[r_ % 8][0], q_ = turn_[r_ % 8][1];                                \
            (x)[0] += (x)[a_];                                                                     \
            (x)[a_] = ((x)[a_] << p_ | (x)[a_] >> (32 - p_)) ^ (x)[0];                             \
            (x)[2] += (x)[b_];                                                                     \
            (x)[b_] = ((x)[b_] << q_ | (x)[b_] >> (32 - q_)) ^ (x)[2];                             \
        }                                                                                          \
    } while (0)

/* A serial stream, xoshiro256++ (Blackman and Vigna). */
struct quench_random {
    uint64_t state[4];
};

/* Streams of one key with different purposes ("start", "velocities", ...) are independent. */
struct quench_random quench_random_open(struct quench_key key, const char *purpose);

static inline uint64_t quench_random_bits(struct quench_random *random)
{
    uint64_t *s = random->state;
    uint64_t sum = s[0] + s[3];
    uint64_t result = (sum << 23 | sum >> 41) + s[0];
    uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return result;
}

/* Uniform on (0, 1), both ends left out. */
static inline double quench_random_uniform(struct quench_random *random)
{
    return ((double)(int64_t)(quench_random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

/* Uniform on 0 .. count - 1, with a bias below count / 2^64. */
static inline size_t quench_random_below(struct quench_random *random, size_t count)
{
    return (size_t)(((unsigned __int128)quench_random_bits(random) * count) >> 64);
}

double quench_random_normal(struct quench_random *random);
void quench_random_direction(struct quench_random *random, double direction[3]);

#endif
