#include "method/chain.h"

#include <math.h>
#include <stdlib.h>

#include "core/box.h"
#include "core/error.h"
#include "method/engine.h"

/* Doubles count attempts exactly up to 2^53, which would take years. */
static const double MOST_ATTEMPTS = 9e15;

struct chain {
    const struct quench_system *system;
    const struct quench_engine *engine;
    void *space;
    struct quench_rules rules;
    struct quench_key key;
    uint64_t attempts;
    struct quench_score score;
};

static const struct quench_engine *engine_for(const struct quench_system *system)
{
    const struct quench_potential *potential = &system->potential;
    bool is_one_size = potential->size_ratio == 1 || potential->large_fraction == 1;
    return potential->form == QUENCH_WELL && is_one_size ? &quench_well_engine : NULL;
}

static int check_length(const struct quench_system *system, struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_instant wanted = {quench_number(settings, "run.time"),
                                    quench_number(settings, "run.sweeps")};
    const char *key = isnan(wanted.time) ? "run.sweeps" : "run.time";
    if (quench_rules_read(system).translations == 0 && !isnan(wanted.time))
        return quench_refuse(error, key,
                             "without translations no time passes; give run.sweeps instead");
    double attempts = quench_chain_locate(system, wanted).sweeps * (double)system->count;
    if (attempts > MOST_ATTEMPTS)
        return quench_refuse(error, key,
                             "that is %.2g moves a trajectory, and the limit is %.0g; shorten the "
                             "run or lengthen method.step",
                             attempts, MOST_ATTEMPTS);
    return QUENCH_OK;
}

int quench_chain_check(struct quench_system *system, struct quench_error *error)
{
    if (!engine_for(system))
        return quench_refuse(error, "method.type", "this method cannot run this model");
    double side = quench_shortest_side(system->box), range = system->potential.range;
    if (side <= 2.001 * range)
        return quench_refuse(error, "system.particles",
                             "the box is %g wide, too small for the range of %g: it must be more "
                             "than twice that; use more particles or a lower density",
                             side, range);
    double step = quench_number(&system->settings, "method.step");
    if (step > side)
        return quench_refuse(error, "method.step",
                             "a step of %g is longer than the box, %g; shorten it", step, side);
    return check_length(system, error);
}

const char *quench_chain_time_unit(const struct quench_system *system)
{
    (void)system;
    return "t0";
}

static struct quench_instant instant_after(const struct quench_system *system,
                                           const struct quench_rules *rules, double attempts)
{
    double sweeps = attempts / (double)system->count;
    return (struct quench_instant){sweeps * quench_rules_sweep_time(rules), sweeps};
}

struct quench_instant quench_chain_locate(const struct quench_system *system,
                                          struct quench_instant wanted)
{
    struct quench_rules rules = quench_rules_read(system);
    double sweeps = wanted.sweeps;
    if (isnan(sweeps))
        sweeps = wanted.time == 0 ? 0 : wanted.time / quench_rules_sweep_time(&rules);
    return instant_after(system, &rules, round(sweeps * (double)system->count));
}

double quench_chain_cost(const struct quench_system *system, struct quench_instant end)
{
    return end.sweeps * (double)system->count * 35 * system->potential.range;
}

int quench_chain_create(const struct quench_system *system, const struct quench_frame *first,
                        struct quench_key key, void **state, struct quench_error *error)
{
    struct chain *chain = malloc(sizeof *chain);
    if (!chain)
        return quench_out_of_memory(error);
    *chain = (struct chain){
        .system = system,
        .engine = engine_for(system),
        .rules = quench_rules_read(system),
        .key = quench_key_mix_text(key, "moves"),
        .score.group_sizes = calloc(system->count, sizeof(double)),
    };
    int status = chain->score.group_sizes
                     ? chain->engine->create(system, first, &chain->space, error)
                     : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        *state = chain;
    else
        quench_chain_destroy(chain);
    return status;
}

int quench_chain_advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                         struct quench_error *error)
{
    struct chain *chain = state;
    uint64_t last = (uint64_t)round(goal.sweeps * (double)chain->system->count);
    if (last > chain->attempts) {
        uint64_t to = last - chain->attempts > budget ? chain->attempts + budget : last;
        QUENCH_TRY(chain->engine->run(chain->space, &chain->rules, chain->key, chain->attempts, to,
                                      &chain->score, error));
        chain->attempts = to;
    }
    *arrived = chain->attempts >= last;
    return QUENCH_OK;
}

int quench_chain_snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    struct chain *chain = state;
    struct quench_score *score = &chain->score;
    QUENCH_TRY(chain->engine->snapshot(chain->space, snapshot, error));
    snapshot->instant = instant_after(chain->system, &chain->rules, (double)chain->attempts);
    snapshot->temperature = chain->rules.temperature;
    snapshot->moves = chain->attempts;
    snapshot->accepted = score->accepted;
    snapshot->collective = score->collective;
    score->group_sizes[0] = (double)(score->accepted - score->collective);
    snapshot->tallies[0] =
        (struct quench_tally){"group_sizes", score->group_sizes, chain->system->count};
    snapshot->tally_count = 1;
    return QUENCH_OK;
}

int quench_chain_transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct chain *chain = state;
    quench_archive_field(archive, "attempts", QUENCH_U64, &chain->attempts, 1);
    quench_archive_field(archive, "accepted", QUENCH_U64, &chain->score.accepted, 1);
    quench_archive_field(archive, "collective", QUENCH_U64, &chain->score.collective, 1);
    quench_archive_field(archive, "group_sizes", QUENCH_F64, chain->score.group_sizes + 1,
                         chain->system->count - 1);
    QUENCH_TRY(quench_archive_check(archive, error));
    return chain->engine->transfer(chain->space, archive, error);
}

void quench_chain_destroy(void *state)
{
    struct chain *chain = state;
    if (!chain)
        return;
    if (chain->space)
        chain->engine->destroy(chain->space);
    free(chain->score.group_sizes);
    free(chain);
}
