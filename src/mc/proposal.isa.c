#include "mc/proposal.h"

#include "core/vector_math.h"

/* Uniform on (0, 1), from a word's top 23 bits. */
QUENCH_INLINE floats open_uniform(words bits)
{
    return to_floats(bits >> 8 | 1) * 0x1p-24F;
}

QUENCH_INLINE words larger(words a, words b)
{
    return choose((ints)a > (ints)b, a, b);
}

/* A direction in the half space x > 0, which one bit turns round: a move and its reverse are
 * then exactly as likely, whatever the rounding. */
QUENCH_INLINE void draw_axis(words height, words azimuth, floats axis[3])
{
    floats z = 2 * open_uniform(height) - 1;
    floats radius = square_root((1 - z) * (1 + z));
    floats sine, cosine;
    sine_cosine((open_uniform(azimuth) - 0.5F) * (float)M_PI, &sine, &cosine);
    words sign = azimuth << 31;
    axis[0] = (floats)((words)(radius * cosine) ^ sign);
    axis[1] = (floats)((words)(radius * sine) ^ sign);
    axis[2] = (floats)((words)z ^ sign);
}

/* Discs move in the plane, and turn about z or its opposite. The larger of two uniform numbers is
 * distributed as the radius in a disc. */
QUENCH_INLINE void draw_in_plane(const struct quench_rules *rules, const words b[4],
                                 ints is_translation, floats axis[3], floats shift[3])
{
    const words sign = b[1] << 31;
    floats length = open_uniform(b[2]), along[2];
    if (rules->step_shape == QUENCH_STEP_BALL)
        length = open_uniform(larger(b[2] >> 1, b[0] >> 1) << 1);
    sine_cosine((open_uniform(b[1]) - 0.5F) * (float)M_PI, &along[1], &along[0]);
    for (int k = 0; k < 2; k++) {
        along[k] = (floats)((words)along[k] ^ sign);
        shift[k] = along[k] * (length * (float)rules->step);
        axis[k] = (floats)((words)along[k] & (words)is_translation);
    }
    shift[2] = all_floats(0);
    axis[2] = (floats)(((words)all_floats(1) ^ sign) & ~(words)is_translation);
}

/* The largest of three uniform numbers is distributed as the radius in a ball. */
QUENCH_INLINE void draw_in_space(const struct quench_rules *rules, const words b[4], floats axis[3],
                                 floats shift[3])
{
    floats length = open_uniform(b[2]);
    if (rules->step_shape == QUENCH_STEP_BALL) {
        words third = (b[0] & 0x1FF) << 7 | (b[1] >> 1 & 0x7F);
        length = (to_floats(larger(larger(b[2] >> 16, b[2] & 0xFFFF), third)) + 0.5F) * 0x1p-16F;
    }
    draw_axis(b[0], b[1], axis);
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        shift[k] = axis[k] * (length * (float)rules->step);
}

/* Eight random words per attempt. Apart from their use, so that more of the generator's long chains
 * are under way at once. */
QUENCH_INLINE void draw_words(struct quench_key key, uint64_t number,
                              words drawn[QUENCH_BATCH / LANES][8])
{
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES) {
        words a[4] = {lane_numbers() + at, all_words((uint32_t)number),
                      all_words((uint32_t)(number >> 32)), all_words(0)};
        words b[4] = {a[0], a[1], a[2], all_words(1)};
        QUENCH_THREEFRY(a, key);
        QUENCH_THREEFRY(b, key);
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
            drawn[at / LANES][k] = a[k];
            drawn[at / LANES][4 + k] = b[k];
        }
    }
}

void QUENCH_ISA_SYMBOL(quench_batch_draw)(struct quench_batch *batch,
                                          const struct quench_rules *rules, struct quench_key key,
                                          uint32_t particles, uint64_t number)
{
    const words share = all_words((uint32_t)(rules->translations * 0x1p31));
    const float half_angle = (float)rules->angle / 2;
    uint32_t translations = 0;
    words drawn[QUENCH_BATCH / LANES][8];
    draw_words(key, number, drawn);
    for (unsigned at = 0; at < QUENCH_BATCH; at += LANES) {
        const words *a = drawn[at / LANES], *b = a + 4;
        store_words(batch->seed + at, scale_words(a[0], particles));
        store_words(batch->salt + at, a[1]);
        store_words(batch->spare + at, b[3]);
        store_floats(batch->uniform + at, fine_uniform(a[2]));
        translations |= words_below(a[3] >> 1, share) << at;

        floats axis[3], shift[3], sine = {0}, cosine = {0};
        if (rules->dimensions == 2)
            draw_in_plane(rules, b, a[3] >> 1 < share, axis, shift);
        else
            draw_in_space(rules, b, axis, shift);
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            store_floats(batch->axis[k] + at, axis[k]);
            store_floats(batch->shift[k] + at, shift[k]);
        }
        if (rules->translations < 1)
            sine_cosine(open_uniform(b[2]) * half_angle, &sine, &cosine);
        store_floats(batch->sine + at, sine);
        store_floats(batch->cosine + at, cosine);
    }
    batch->rotations = ~translations;
}
