#include "edmc/epochs.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "model/wca.h"
#include "particles/box.h"
#include "particles/neighbours.h"

/* Under a schedule the temperature is constant within an epoch, and epochs shrink to follow it. */
static const double SHORTEST_EPOCH = 0x1p-10, TEMPERATURE_STEP = 1e-3;

static bool is_steady(const struct quench_value *temperature, double from, double to)
{
    double first = quench_value_at(temperature, from), most = TEMPERATURE_STEP * first;
    for (size_t k = 0; k < temperature->knot_count; k++) {
        const double *knot = temperature->knots[k];
        if (knot[0] > from && knot[0] < to && fabs(knot[1] - first) > most)
            return false;
    }
    return fabs(quench_value_at(temperature, to) - first) <= most;
}

static void set_temperature(struct quench_pair_parameters *pairs, double temperature)
{
    pairs->temperature = temperature / pairs->epsilon;
    pairs->escape = exp(-pairs->potential->depth / pairs->temperature);
}

/* Lengths are powers of two, so that their sum is exact. */
static int begin_epoch(struct quench_edmc *run, struct quench_error *error)
{
    struct quench_edmc_state *edmc = &run->edmc;
    double start = run->epoch_start, length = run->longest_epoch;
    while (length > SHORTEST_EPOCH && !is_steady(run->temperature, start, start + length))
        length /= 2;
    double temperature = quench_value_at(run->temperature, start + 0.5 * length);
    edmc->calendar.end = length;
    set_temperature(&edmc->pairs, temperature);
    for (size_t k = 0; edmc->kinds && k < quench_pair_kind_count(edmc->pairs.potential); k++)
        set_temperature(&edmc->kinds[k], temperature);
    if (edmc->pairs.rule == QUENCH_WCA)
        edmc->softness = (float)(0.1 * fmin(sqrt(temperature), 1));
    return run->kernel->prepare(edmc, error);
}

static void add_stress(struct quench_stress *sum, const struct quench_stress *more)
{
    for (int k = 0; k < 6; k++) {
        sum->virial[k] += more->virial[k];
        sum->kinetic[k] += more->kinetic[k];
    }
}

static void end_epoch(struct quench_edmc *run)
{
    struct quench_edmc_state *edmc = &run->edmc;
    for (uint32_t i = 0; i < edmc->count; i++) {
        struct quench_flight *flight = &edmc->flights[i];
        end_flight(flight, edmc->now, &edmc->stress);
        for (int k = 0; k < 3; k++) {
            double wrapped = quench_wrap(flight->position[k], edmc->pairs.box[k]);
            run->offset[i][k] += flight->position[k] - wrapped;
            flight->position[k] = wrapped;
        }
        flight->time = 0;
        flight->tag = quench_random_bits(&run->random);
    }
    add_stress(&run->before, &edmc->stress);
    edmc->stress = (struct quench_stress){0};
    run->epoch_start += edmc->now;
    edmc->now = 0;
}

/* Maxwell's distribution, without drift and with exactly kT / 2 in each of the D (N - 1) degrees of
 * freedom that are left in D dimensions. Relative velocities, and so the pressure, are then the
 * canonical ones. */
static void launch(struct quench_edmc *run)
{
    struct quench_flight *flights = run->edmc.flights;
    size_t count = run->edmc.count;
    int dimensions = quench_frame_dimensions(&run->first);
    double drift[3] = {0}, squares = 0;
    for (size_t i = 0; i < count; i++) {
        flights[i].tag = quench_random_bits(&run->random);
        for (int k = 0; k < dimensions; k++) {
            flights[i].position[k] = run->first.position[i][k];
            run->offset[i][k] = -run->first.position[i][k];
            flights[i].velocity[k] = quench_random_normal(&run->random);
            drift[k] += flights[i].velocity[k] / (double)count;
        }
    }
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++)
            flights[i].velocity[k] -= drift[k];
        squares += dot(flights[i].velocity, flights[i].velocity);
    }
    double scale = count > 1 ? sqrt(dimensions * (double)(count - 1) / squares) : 0;
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++)
            flights[i].velocity[k] *= scale;
}

/* Cores collide a few roundings early, so that no frame ever shows an overlap. */
static void choose_rule(struct quench_pair_parameters *pairs, double rounding)
{
    const struct quench_potential *potential = pairs->potential;
    pairs->core = potential->core > 0 ? potential->core + rounding / pairs->scale : 0;
    pairs->range = fmax(potential->range, pairs->core);
    if (quench_has_pair_table(potential))
        pairs->rule = QUENCH_BY_SPECIES;
    else if (quench_is_square_well(potential) && potential->depth >= 0)
        pairs->rule = potential->depth == 0 ? QUENCH_HARD_CORE : QUENCH_SQUARE_WELL;
    else
        pairs->rule = quench_is_wca(potential) ? QUENCH_WCA : QUENCH_ANY_SMOOTH;
}

/* A pair whose energy is a multiple of its shape's collides as the shape does at another
 * temperature, so such kinds share its survey. */
static int set_kinds(struct quench_edmc_state *edmc, double rounding, struct quench_error *error)
{
    const struct quench_pair_table *table = edmc->pairs.potential->pairs;
    QUENCH_TRY(quench_new(edmc->kinds, table->kind_count, error));
    for (size_t k = 0; k < table->kind_count; k++) {
        const struct quench_potential *kind = &table->kinds[k];
        struct quench_pair_parameters *own = &edmc->kinds[k], *alike = edmc->kinds;
        *own = edmc->pairs;
        own->potential = kind->epsilon > 0 ? kind->shape : kind;
        own->epsilon = kind->epsilon > 0 ? kind->epsilon : 1;
        own->scale = kind->epsilon > 0 ? kind->scale : 1;
        choose_rule(own, rounding);
        while (alike->potential != own->potential || alike->scale != own->scale)
            alike++;
        own->owns_uphill = own->rule == QUENCH_ANY_SMOOTH && alike == own;
        own->uphill = alike->uphill;
        if (own->owns_uphill)
            QUENCH_TRY(quench_uphill_survey(&own->uphill, own->potential, own->core, error));
    }
    return QUENCH_OK;
}

static int set_pair_parameters(struct quench_edmc *run, struct quench_error *error)
{
    const struct quench_potential *potential = &run->system->potential;
    const double *box = run->first.box;
    struct quench_pair_parameters *pairs = &run->edmc.pairs;
    double spacing = quench_side_of(quench_volume(box) / (double)run->first.count,
                                    quench_frame_dimensions(&run->first)),
           smallest = fmin(1, quench_frame_sizes(&run->first).smallest);
    for (run->longest_epoch = 16; run->longest_epoch < spacing;)
        run->longest_epoch *= 2;
    for (int k = 0; k < 3; k++) {
        pairs->box[k] = box[k];
        pairs->per_box[k] = 1 / box[k];
    }
    /* Rounding goes with the largest coordinate, which is well within this. */
    double extent = fmax(box[0], fmax(box[1], box[2])) + 16 * run->longest_epoch;
    run->edmc.margin = (float)(0x1p-20 * extent);

    pairs->potential = potential;
    pairs->scale = pairs->epsilon = 1;
    choose_rule(pairs, 0x1p-48 * extent / smallest);
    if (pairs->rule == QUENCH_BY_SPECIES)
        return set_kinds(&run->edmc, 0x1p-48 * extent / smallest, error);
    if (pairs->rule != QUENCH_ANY_SMOOTH)
        return QUENCH_OK;
    return quench_uphill_survey(&pairs->uphill, potential, pairs->core, error);
}

static int fill(struct quench_edmc *run, const struct quench_frame *first,
                struct quench_error *error)
{
    struct quench_edmc_state *edmc = &run->edmc;
    if (run->system->potential.core > 0)
        QUENCH_TRY(quench_frame_check_overlaps(first, run->system->potential.core, error));
    QUENCH_TRY(quench_frame_copy(&run->first, first, error));
    QUENCH_TRY(set_pair_parameters(run, error));
    QUENCH_TRY(quench_edmc_list_create(&edmc->list, first, edmc->pairs.range, error));
    QUENCH_TRY(quench_calendar_create(&edmc->calendar, first->count, error));
    edmc->count = (uint32_t)first->count;
    edmc->species = run->first.species;
    QUENCH_TRY(quench_new(edmc->flights, first->count, error));
    QUENCH_TRY(quench_new(edmc->float_flights, first->count, error));
    QUENCH_TRY(quench_new(run->offset, first->count, error));
    launch(run);
    return begin_epoch(run, error);
}

int quench_edmc_create(const struct quench_system *system, const struct quench_frame *first,
                       struct quench_key key, void **state, struct quench_error *error)
{
    struct quench_edmc *run;
    QUENCH_TRY(quench_new(run, 1, error));
    *run = (struct quench_edmc){
        .system = system,
        .kernel = QUENCH_ISA_PICK(system->isa, quench_event_loop),
        .temperature = quench_settings_find(&system->settings, "system.temperature"),
        .random = quench_random_open(key, "flights"),
    };
    int status = fill(run, first, error);
    if (status == QUENCH_OK)
        *state = run;
    else
        quench_edmc_destroy(run);
    return status;
}

int quench_edmc_advance(void *state, struct quench_instant goal, uint64_t budget, bool *arrived,
                        struct quench_error *error)
{
    struct quench_edmc *run = state;
    struct quench_edmc_state *edmc = &run->edmc;
    while (budget > 0 && edmc->now < goal.time - run->epoch_start) {
        double stop = fmin(goal.time - run->epoch_start, edmc->calendar.end);
        QUENCH_TRY(run->kernel->run(edmc, stop, &budget, error));
        if (edmc->now == edmc->calendar.end) {
            end_epoch(run);
            QUENCH_TRY(begin_epoch(run, error));
            budget -= budget < edmc->count ? budget : edmc->count;
        }
    }
    *arrived = edmc->now >= goal.time - run->epoch_start;
    return QUENCH_OK;
}

/* Collisions were predicted at the old temperature, so the epoch ends here. Velocities are in units
 * of the thermal one, and stay. */
int quench_edmc_retune(void *state, struct quench_error *error)
{
    struct quench_edmc *run = state;
    if (run->edmc.now > 0)
        end_epoch(run);
    return begin_epoch(run, error);
}

struct energy_sum {
    const struct quench_potential *potential;
    const struct quench_frame *frame;
    double total;
};

static bool add_pair_energy(void *context, uint32_t i, uint32_t j, double squared)
{
    struct energy_sum *sum = context;
    const struct quench_frame *frame = sum->frame;
    const struct quench_potential *own =
        quench_pair_potential(sum->potential, frame->species[i], frame->species[j]);
    double size = 0.5 * (frame->diameter[i] + frame->diameter[j]);
    /* A first frame's spheres may touch, and the division must not turn that into an overlap. */
    sum->total += own->energy(own, fmax(sqrt(squared) / size, own->core));
    return true;
}

int quench_edmc_snapshot(void *state, struct quench_snapshot *snapshot, struct quench_error *error)
{
    struct quench_edmc *run = state;
    const struct quench_edmc_state *edmc = &run->edmc;
    double time = run->epoch_start + edmc->now;
    QUENCH_TRY(quench_snapshot_prepare(snapshot, &run->first, error));
    run->shown = edmc->stress;
    for (uint32_t i = 0; i < edmc->count; i++) {
        const struct quench_flight *flight = &edmc->flights[i];
        add_outer(run->shown.kinetic, flight->velocity, edmc->now - flight->time);
        for (int k = 0; k < 3; k++) {
            double position = position_at(flight, k, edmc->now);
            snapshot->frame.position[i][k] = quench_wrap(position, edmc->pairs.box[k]);
            snapshot->displacement[i][k] = position + run->offset[i][k];
        }
    }
    add_stress(&run->shown, &run->before);
    for (int k = 0; k < quench_frame_dimensions(&run->first); k++)
        run->shown.kinetic[k] += time; /* the share of the centre of mass, which is held still */

    struct energy_sum sum = {&run->system->potential, &run->first, 0};
    if (edmc->pairs.rule != QUENCH_HARD_CORE)
        QUENCH_TRY(quench_pairs_visit(&snapshot->frame, sum.potential->range, add_pair_energy, &sum,
                                      error));
    snapshot->energy = sum.total;
    snapshot->instant = (struct quench_instant){time, NAN};
    snapshot->temperature = quench_value_at(run->temperature, time);
    snapshot->moves = edmc->collisions;
    snapshot->accepted = snapshot->collective = 0;
    snapshot->tallies[0] = (struct quench_tally){"virial", run->shown.virial, 6};
    snapshot->tallies[1] = (struct quench_tally){"kinetic", run->shown.kinetic, 6};
    snapshot->tally_count = 2;
    return QUENCH_OK;
}

int quench_edmc_transfer(void *state, struct quench_archive *archive, struct quench_error *error)
{
    struct quench_edmc *run = state;
    struct quench_edmc_state *edmc = &run->edmc;
    quench_archive_member(archive, "flight_positions", QUENCH_F64, edmc->flights, position,
                          edmc->count);
    quench_archive_member(archive, "flight_velocities", QUENCH_F64, edmc->flights, velocity,
                          edmc->count);
    quench_archive_member(archive, "flight_times", QUENCH_F64, edmc->flights, time, edmc->count);
    quench_archive_member(archive, "flight_tags", QUENCH_U64, edmc->flights, tag, edmc->count);
    quench_archive_field(archive, "offsets", QUENCH_F64, run->offset, 3 * (size_t)edmc->count);
    quench_archive_field(archive, "epoch_start", QUENCH_F64, &run->epoch_start, 1);
    quench_archive_field(archive, "epoch_time", QUENCH_F64, &edmc->now, 1);
    quench_archive_field(archive, "collisions", QUENCH_U64, &edmc->collisions, 1);
    quench_archive_field(archive, "random", QUENCH_U64, run->random.state, 4);
    quench_archive_field(archive, "virial", QUENCH_F64, run->before.virial, 6);
    quench_archive_field(archive, "kinetic", QUENCH_F64, run->before.kinetic, 6);
    quench_archive_field(archive, "epoch_virial", QUENCH_F64, edmc->stress.virial, 6);
    quench_archive_field(archive, "epoch_kinetic", QUENCH_F64, edmc->stress.kinetic, 6);
    QUENCH_TRY(quench_archive_check(archive, error));
    return archive->loading ? begin_epoch(run, error) : QUENCH_OK;
}

void quench_edmc_destroy(void *state)
{
    struct quench_edmc *run = state;
    if (!run)
        return;
    quench_frame_free(&run->first);
    quench_edmc_list_free(&run->edmc.list);
    quench_calendar_free(&run->edmc.calendar);
    quench_uphill_free(&run->edmc.pairs.uphill);
    for (size_t k = 0; run->edmc.kinds && k < quench_pair_kind_count(&run->system->potential); k++)
        if (run->edmc.kinds[k].owns_uphill)
            quench_uphill_free(&run->edmc.kinds[k].uphill);
    free(run->edmc.kinds);
    free(run->edmc.flights);
    free(run->edmc.float_flights);
    free(run->offset);
    free(run);
}
