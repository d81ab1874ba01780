/* The literal twin of the general kernel: the papers' algorithms as they word them, in double
 * precision, over all pairs, with no list, no memory and no short cut. It takes the program's
 * random numbers and the model's definition of a pair's energy, and shares nothing else. */
#ifndef QUENCH_TESTS_LITERAL_GENERAL_H
#define QUENCH_TESTS_LITERAL_GENERAL_H

#include "mc/proposal.h"

enum { TWIN_MOST_PARTICLES = 256 };

/* Carries out one attempt on a frame, and returns the number of particles that moved. */
uint32_t twin_attempt(const struct quench_potential *potential, const struct quench_rules *rules,
                      const struct quench_proposal *move, struct quench_frame *frame);

#endif
