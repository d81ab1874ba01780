/* Proposed moves. Attempt number k depends on the key and on k alone, never on the state, so
 * proposals are drawn in vectors, and the count of attempts is all the random state there is. */
#ifndef QUENCH_MC_PROPOSAL_H
#define QUENCH_MC_PROPOSAL_H

#include "mc/rules.h"

enum { QUENCH_BATCH = 32 };

/* The attempts from QUENCH_BATCH * number on. */
struct quench_batch {
    uint32_t seed[QUENCH_BATCH];  /* the particle */
    uint32_t salt[QUENCH_BATCH];  /* for quench_link_draw */
    uint32_t spare[QUENCH_BATCH]; /* uniform bits, for a rotation's partner or pivot */
    float luck[QUENCH_BATCH];     /* uniform on (0, 1]: decides size and drag, or Metropolis */
    float axis[3][QUENCH_BATCH];  /* unit vector: the direction, or the axis of rotation */
    float shift[3][QUENCH_BATCH]; /* the translation */
    float cosine[QUENCH_BATCH], sine[QUENCH_BATCH]; /* of half the angle of rotation */
    uint32_t rotations;                             /* a bit an attempt */
} __attribute__((aligned(64)));

typedef void quench_batch_drawer(struct quench_batch *batch, const struct quench_rules *rules,
                                 struct quench_key key, uint32_t particles, uint64_t number);
QUENCH_ISA_DECLARE(quench_batch_drawer, quench_batch_draw);

/* Sets w to the uniform word that decides the link from `from` to `to` in one attempt. Being a
 * hash, it does not depend on the order in which links are tested. `to` and w may be vectors. The
 * mixer is Wellons's lowbias32. */
#define quench_link_draw(w, salt, from, to)                                                        \
    do {                                                                                           \
        (w) = (to)*0x9E3779B1U + ((salt) + (from)*0x6C8E9CF5U);                                    \
        (w) = ((w) ^ (w) >> 16) * 0x7FEB352DU;                                                     \
        (w) = ((w) ^ (w) >> 15) * 0x846CA68BU;                                                     \
        (w) ^= (w) >> 16;                                                                          \
    } while (0)

#endif
