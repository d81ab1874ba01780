/* An engine holds the particles and runs Monte Carlo attempts on them. The general one
 * (general_engine.c) runs every off-lattice model. A fast path takes its place where it suits, and
 * must make the same Markov chain. The proposals, the damping and the clock are common to all. */
#ifndef QUENCH_MC_ENGINE_H
#define QUENCH_MC_ENGINE_H

#include "core/archive.h"
#include "mc/rules.h"
#include "particles/snapshot.h"

struct quench_score {
    uint64_t accepted, collective;
    double *group_sizes; /* [n - 1]: accepted moves of n particles, from n = 2 */
};

static inline void quench_score_accept(struct quench_score *score, uint32_t size)
{
    score->accepted++;
    if (size > 1) {
        score->collective++;
        score->group_sizes[size - 1]++;
    }
}

struct quench_engine {
    /* NULL for the general engine, which runs what no other suits, and all discs. */
    bool (*suits)(const struct quench_system *system, const struct quench_rules *rules);

    /* Optional. Refuses the choices that it cannot run. */
    int (*check)(const struct quench_system *system, const struct quench_rules *rules,
                 struct quench_error *error);

    double cost; /* a guess at the nanoseconds per attempt, for each unit of the range */

    /* Optional: a guess at the share of that cost which is left at this state point. */
    double (*cost_share)(const struct quench_system *system, const struct quench_rules *rules);

    /* The system outlives the state, which the caller destroys even after a failure. */
    int (*create)(const struct quench_system *system, const struct quench_frame *first,
                  void **state, struct quench_error *error);

    /* Runs the attempts numbered `from` up to `to`. The rules' temperature and step may differ
     * from call to call. */
    int (*run)(void *state, const struct quench_rules *rules, struct quench_key key, uint64_t from,
               uint64_t to, struct quench_score *score, struct quench_error *error);

    /* Optional, and needed at constant pressure: the volume move with this number, from 1 on. */
    int (*change_volume)(void *state, const struct quench_rules *rules, struct quench_key key,
                         uint64_t number, struct quench_error *error);

    /* Fills in the frame, the displacements and the energy. */
    int (*snapshot)(void *state, struct quench_snapshot *snapshot, struct quench_error *error);

    int (*transfer)(void *state, struct quench_archive *archive, struct quench_error *error);
    void (*destroy)(void *state);
};

/* The build gathers every line that begins with this macro into a registry. */
#define QUENCH_ENGINE(name) const struct quench_engine quench_engine_##name

#endif
