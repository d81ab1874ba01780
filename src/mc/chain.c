#include "mc/chain.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "mc/engine.h"
#include "particles/box.h"

/* Doubles count attempts exactly up to 2^53, which would take years. */
static const double MOST_ATTEMPTS = 9e15;

/* At constant pressure a volume move follows every so many sweeps. */
enum { SWEEPS_PER_VOLUME_MOVE = 4 };

struct chain {
    const struct quench_system *system;
    const struct quench_engine *engine;
    void *state;
    struct quench_rules rules;
    struct quench_sweep_clock clock;
    const struct quench_value *temperature;
    struct quench_key key;
    uint64_t attempts;
    struct quench_score score;
};

#define ENTRY(kind, name) extern const struct quench_engine quench_engine_##name;
#include "engine.list"
#undef ENTRY

#define ENTRY(kind, name) &quench_engine_##name,
static const struct quench_engine *const engines[] = {
#include "engine.list"
    NULL};

static const struct quench_engine *engine_for(const struct quench_system *system)
{
    const struct quench_rules rules = quench_rules_read(system);
    for (const struct quench_engine *const *engine = engines; *engine; engine++)
        if ((*engine)->suits && rules.dimensions == 3 &&
            (rules.pressure == 0 || (*engine)->change_volume) && (*engine)->suits(system, &rules))
            return *engine;
    return &quench_engine_general;
}

static int check_length(const struct quench_system *system, struct quench_error *error)
{
    const struct quench_settings *settings = &system->settings;
    struct quench_instant wanted = {quench_number(settings, "run.time"),
                                    quench_number(settings, "run.sweeps")};
    const char *key = isnan(wanted.time) ? "run.sweeps" : "run.time";
    if (quench_sweep_clock_open(system).pace == 0 && !isnan(wanted.time))
        return quench_refuse(error, key,
                             "without translations no time passes; give run.sweeps instead");
    double attempts = quench_chain_locate(system, wanted).sweeps * (double)system->count;
    if (attempts > MOST_ATTEMPTS)
        return quench_refuse(error, key,
                             "that is %.2g moves per trajectory, and the limit is %.0g; shorten "
                             "the run or lengthen method.step",
                             attempts, MOST_ATTEMPTS);
    return QUENCH_OK;
}

static int check_box(const struct quench_system *system, int dimensions, struct quench_error *error)
{
    double side = quench_box_width(system->box, dimensions), range = quench_reach(system);
    if (side <= 2.001 * range)
        return quench_refuse(error, "system.particles",
                             "the box is %g wide, too small for the range of %g: it must be more "
                             "than twice that; use more particles or a lower density",
                             side, range);
    const struct quench_value *steps = quench_settings_find(&system->settings, "method.step");
    double step = steps->number;
    for (size_t k = 0; k < steps->knot_count; k++)
        step = fmax(step, steps->knots[k][1]);
    if (step > side)
        return quench_refuse(error, "method.step",
                             "a step of %g is longer than the box, %g; shorten it", step, side);
    return QUENCH_OK;
}

int quench_chain_resolve(struct quench_system *system, struct quench_error *error)
{
    quench_default_text(&system->settings, "method.step_shape", "ball");
    quench_default_text(&system->settings, "method.clock", "brownian");
    const struct quench_engine *engine = engine_for(system);
    const struct quench_rules rules = quench_rules_read(system);
    if (rules.other_moves >= 1)
        return quench_refuse(error, "method.type",
                             "the fractions of the additional moves, such as method.jump_moves, "
                             "add up to %g; keep their sum below 1",
                             rules.other_moves);
    if (engine->check)
        QUENCH_TRY(engine->check(system, &rules, error));
    if (!quench_is_on_lattice(&system->potential))
        QUENCH_TRY(check_box(system, rules.dimensions, error));
    return check_length(system, error);
}

const char *quench_chain_time_unit(const struct quench_system *system)
{
    return quench_sweep_clock_open(system).unit;
}

static struct quench_instant instant_after(const struct quench_system *system,
                                           const struct quench_sweep_clock *clock, double attempts)
{
    double sweeps = attempts / (double)system->count;
    return (struct quench_instant){quench_sweep_clock_time(clock, sweeps), sweeps};
}

struct quench_instant quench_chain_locate(const struct quench_system *system,
                                          struct quench_instant wanted)
{
    const struct quench_sweep_clock clock = quench_sweep_clock_open(system);
    double sweeps =
        isnan(wanted.sweeps) ? quench_sweep_clock_sweeps(&clock, wanted.time) : wanted.sweeps;
    return instant_after(system, &clock, round(sweeps * (double)system->count));
}

double quench_chain_cost(const struct quench_system *system, struct quench_instant end)
{
    const struct quench_engine *engine = engine_for(system);
    const struct quench_rules rules = quench_rules_read(system);
    double cost = engine->cost * (engine->cost_share ? engine->cost_share(system, &rules) : 1);
    return end.sweeps * (double)system->count * cost * system->potential.range *
           (system->beta_pressure > 0 ? 2 : 1);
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
        .clock = quench_sweep_clock_open(system),
        .temperature = quench_settings_find(&system->settings, "system.temperature"),
        .key = quench_key_mix_text(key, "moves"),
        .score.group_sizes = calloc(system->count, sizeof(double)),
    };
    int status = chain->score.group_sizes
                     ? chain->engine->create(system, first, &chain->state, error)
                     : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        *state = chain;
    else
        quench_chain_destroy(chain);
    return status;
}

/* Under a schedule each sweep runs at the values of its middle, wherever the chain pauses.
 * Returns the attempt up to which the rules hold. */
static uint64_t follow_schedules(struct chain *chain)
{
    if (chain->temperature->knot_count == 0 && chain->clock.step->knot_count == 0)
        return UINT64_MAX;
    uint64_t sweep = chain->attempts / chain->system->count;
    double time = quench_sweep_clock_time(&chain->clock, (double)sweep + 0.5);
    chain->rules.temperature = quench_value_at(chain->temperature, time);
    chain->rules.step = quench_value_at(chain->clock.step, time);
    return (sweep + 1) * chain->system->count;
}

/* Makes the volume move that is due before the next attempt, if any, and brings `to` forward to the
 * next one. Pausing thus never repeats or skips a move. */
static int hold_pressure(struct chain *chain, uint64_t *to, struct quench_error *error)
{
    const uint64_t interval = SWEEPS_PER_VOLUME_MOVE * chain->system->count;
    const uint64_t number = chain->attempts / interval, next = (number + 1) * interval;
    *to = *to < next ? *to : next;
    if (number == 0 || chain->attempts % interval != 0)
        return QUENCH_OK;
    return chain->engine->change_volume(chain->state, &chain->rules, chain->key, number, error);
}

int quench_chain_advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                         struct quench_error *error)
{
    struct chain *chain = state;
    uint64_t last = (uint64_t)round(goal.sweeps * (double)chain->system->count), pause = last;
    if (last > chain->attempts && last - chain->attempts > budget)
        pause = chain->attempts + budget;
    while (chain->attempts < pause) {
        uint64_t to = follow_schedules(chain);
        to = to < pause ? to : pause;
        if (chain->rules.pressure > 0)
            QUENCH_TRY(hold_pressure(chain, &to, error));
        QUENCH_TRY(chain->engine->run(chain->state, &chain->rules, chain->key, chain->attempts, to,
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
    QUENCH_TRY(chain->engine->snapshot(chain->state, snapshot, error));
    snapshot->instant = instant_after(chain->system, &chain->clock, (double)chain->attempts);
    snapshot->temperature = quench_value_at(chain->temperature, snapshot->instant.time);
    snapshot->moves = chain->attempts;
    snapshot->accepted = score->accepted;
    snapshot->collective = score->collective;
    score->group_sizes[0] = (double)(score->accepted - score->collective);
    snapshot->tallies[0] =
        (struct quench_tally){"group_sizes", score->group_sizes, chain->system->count};
    snapshot->tally_count = 1;
    return QUENCH_OK;
}

int quench_chain_retune(void *state, struct quench_error *error)
{
    (void)error;
    struct chain *chain = state;
    chain->rules.temperature = chain->temperature->number;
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
    return chain->engine->transfer(chain->state, archive, error);
}

void quench_chain_destroy(void *state)
{
    struct chain *chain = state;
    if (!chain)
        return;
    if (chain->state)
        chain->engine->destroy(chain->state);
    free(chain->score.group_sizes);
    free(chain);
}
