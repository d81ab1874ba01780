/* The local structure classifier of Castagnede, Filion and Smallenburg (2024): a softmax layer for
 * each species, on the averaged bond order parameters of Lechner and Dellago. */
#ifndef QUENCH_OBSERVE_LAVES_H
#define QUENCH_OBSERVE_LAVES_H

#include "core/settings.h"
#include "observe/record.h"
#include "particles/neighbours.h"

/* Exported frames hold these numbers. */
enum quench_phase {
    QUENCH_PHASE_FLUID,
    QUENCH_PHASE_FCC,
    QUENCH_PHASE_MGZN2,
    QUENCH_PHASE_MGCU2,
    QUENCH_PHASE_MGNI2,
    QUENCH_PHASE_COUNT,
};

/* "fluid", "fcc", "MgZn2", "MgCu2", "MgNi2" */
const char *quench_phase_name(enum quench_phase phase);

enum { QUENCH_LAVES_FEATURES = 52 };

/* A phase's score is its first weight plus the others times the features. */
struct quench_laves_weights {
    double of[2][QUENCH_PHASE_COUNT][1 + QUENCH_LAVES_FEATURES]; /* large, small */
};

/* Joins each particle to its first shell, which needs no cut-off, and describes its surroundings.
 * Neither depends on the frame's orientation or, within a dense phase, on its scale. */
int quench_laves_features(const struct quench_frame *frame, struct quench_graph *shells,
                          float (*features)[QUENCH_LAVES_FEATURES], struct quench_error *error);

/* Sets phases[i] to the enum quench_phase of particle i, and `shells` as above. */
int quench_laves_classify(const struct quench_frame *frame,
                          const struct quench_laves_weights *weights, struct quench_graph *shells,
                          uint8_t *phases, struct quench_error *error);

/* Those of run.laves_weights, or the shipped ones if that is unset or `settings` is NULL. */
int quench_laves_weights_for(const struct quench_settings *settings,
                             struct quench_laves_weights *weights, struct quench_error *error);

/* Whether those weights can be trusted at a size ratio. */
bool quench_laves_suits(const struct quench_settings *settings, double size_ratio);

/* The share of particles in Laves surroundings at a sample, or NaN if it was not measured. Laves
 * phases have no q6 order, so this speaks for them. */
double quench_laves_share(const struct quench_record *record, size_t sample);

/* The mean diameter of the small species over that of the large; 1 unless there are just two. */
double quench_size_ratio_of(const struct quench_frame *frame);

#endif
