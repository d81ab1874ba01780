/* A move proposes a change, and accepts it or leaves the state as it was. One file defines it with
 * QUENCH_MOVE(NAME), and `method.NAME_moves` is then its share of the attempts of spmc and vmmc. */
#ifndef QUENCH_MC_MOVE_H
#define QUENCH_MC_MOVE_H

#include "mc/proposal.h"

struct quench_kernel;

/* Takes all its random numbers from the proposal. Returns how many particles moved, or 0. */
typedef uint32_t quench_attempt(struct quench_kernel *kernel, const struct quench_proposal *move);

/* The methods' own moves, which get the remaining attempts. */
QUENCH_ISA_DECLARE(quench_attempt, quench_single_move);
QUENCH_ISA_DECLARE(quench_attempt, quench_virtual_move);

struct quench_move {
    char help[200]; /* of its key */
    quench_attempt *attempt;
};

/* The build gathers every line that begins with this macro into the registry. */
#define QUENCH_MOVE(name) const struct quench_move quench_move_##name

#define ENTRY(kind, name) extern QUENCH_MOVE(name);
#include "move.list"
#undef ENTRY

/* clang-format off */
#define QUENCH_MOVE_PARAMETER(family, name)                                                        \
    {.key = "method." #name "_moves", .kind = QUENCH_REAL, .unit = "1", .preset = "0", .min = 0,   \
     .max = 1, .help = quench_move_##name.help},
/* clang-format on */

#endif
