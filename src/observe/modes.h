/* Fourier modes of the density, rho(q) = sum over particles of exp(-i q.r). */
#ifndef QUENCH_OBSERVE_MODES_H
#define QUENCH_OBSERVE_MODES_H

#include <quench/frame.h>

#include "core/isa.h"
#include "core/random.h"

/* A wave that fits the box: q = 2 pi index / box. */
struct quench_wave {
    int32_t index[3];
};

double quench_wave_number(struct quench_wave wave, const double box[3]);

/* Draws a wave with `low` <= |q| < `high`, each such wave being equally likely. False if this one
 * try found none. */
bool quench_wave_draw(struct quench_random *random, const double box[3], int dimensions, double low,
                      double high, struct quench_wave *wave);

/* Sets each wave's real and imaginary part. Single precision: good to 1e-6 sqrt(N). */
typedef void quench_modes_finder(const struct quench_frame *frame, const struct quench_wave *waves,
                                 size_t count, double (*modes)[2]);
QUENCH_ISA_DECLARE(quench_modes_finder, quench_modes_find);

#endif
