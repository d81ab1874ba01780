#include "observe/modes.h"

#include "core/vector_math.h"

/* Each path keeps the same STRIPES partial sums, so that all add in the same order. */
enum { CHUNK = 1024, STRIPES = 16 };

/* Positions as 32-bit fractions of the box, so that a phase wraps by itself. */
struct chunk {
    uint32_t turn[3][CHUNK];
    uint32_t count;
};

static void add_chunk(const struct chunk *chunk, struct quench_wave wave, double mode[2])
{
    float parts[2][STRIPES];
    for (uint32_t stripe = 0; stripe < STRIPES; stripe += LANES) {
        floats real = {0}, imaginary = {0};
        for (uint32_t at = stripe; at < chunk->count; at += STRIPES) {
            words phase = {0};
            for (int k = 0; k < 3; k++)
                phase += load_words(chunk->turn[k] + at) * (uint32_t)wave.index[k];
            floats sine, cosine; /* of half the phase */
            sine_cosine(to_floats(phase) * (float)(M_PI * 0x1p-32), &sine, &cosine);
            words is_there = (words)((ints)(lane_numbers() + at) < (int32_t)chunk->count);
            real += (floats)((words)(cosine * cosine - sine * sine) & is_there);
            imaginary -= (floats)((words)(2 * sine * cosine) & is_there);
        }
        store_floats(parts[0] + stripe, real);
        store_floats(parts[1] + stripe, imaginary);
    }
    for (int stripe = 0; stripe < STRIPES; stripe++) {
        mode[0] += parts[0][stripe];
        mode[1] += parts[1][stripe];
    }
}

void QUENCH_ISA_SYMBOL(quench_modes_find)(const struct quench_frame *frame,
                                          const struct quench_wave *waves, size_t count,
                                          double (*modes)[2])
{
    struct chunk chunk = {0};
    memset(modes, 0, count * sizeof *modes);
    for (size_t first = 0; first < frame->count; first += CHUNK) {
        chunk.count = frame->count - first < CHUNK ? (uint32_t)(frame->count - first) : CHUNK;
        for (int k = 0; k < 3; k++) {
            double scale = 0x1p32 / frame->box[k];
            for (uint32_t i = 0; i < chunk.count; i++)
                chunk.turn[k][i] = (uint32_t)(int64_t)(frame->position[first + i][k] * scale);
        }
        for (size_t w = 0; w < count; w++)
            add_chunk(&chunk, waves[w], modes[w]);
    }
}
