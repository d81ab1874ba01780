#include "trajectory/cost.h"

#include <math.h>
#include <stdlib.h>

#include "core/clock.h"
#include "core/error.h"
#include "job/rate.h"
#include "model/ensemble.h"
#include "model/second_virial.h"
#include "trajectory/trajectory.h"

struct mark {
    double time, seconds, moves, energy;
};

struct burst {
    double opening; /* seconds to build the start and the method */
    struct mark first, middle, last;
    double analysis, samples; /* seconds spent, and samples taken */
    double state_bytes;
    double interval, configuration_bytes; /* of a rate */
    bool is_whole;
};

static int run_to(struct quench_trajectory *run, double seconds, struct mark *mark,
                  struct quench_error *error)
{
    double began = run->seconds + run->analysis_seconds, advanced = run->seconds;
    while (!run->is_finished &&
           (run->samples == 0 || run->seconds + run->analysis_seconds < began + seconds ||
            (seconds > 0 && (run->seconds == advanced || (run->rate && run->rate->checks < 2)))))
        QUENCH_TRY(quench_trajectory_step(run, error));
    QUENCH_TRY(quench_trajectory_look(run, error));
    const struct quench_snapshot *now = &run->snapshot;
    *mark = (struct mark){now->instant.time, run->seconds, (double)now->moves, now->energy};
    if (run->rate)
        *mark = (struct mark){quench_trajectory_time(run), run->seconds + run->analysis_seconds,
                              (double)run->rate->moves, now->energy};
    return QUENCH_OK;
}

static int measure(const struct quench_setup *setup, double seconds, struct burst *burst,
                   struct quench_error *error)
{
    struct quench_trajectory run;
    struct quench_checkpoint checkpoint = {0};
    double began = quench_cpu_seconds();
    int status = quench_trajectory_open(&run, setup, NULL, 0, error);
    burst->opening = quench_cpu_seconds() - began;
    struct mark *marks[] = {&burst->first, &burst->middle, &burst->last};
    for (int k = 0; k < 3 && status == QUENCH_OK; k++)
        status = run_to(&run, k ? seconds / 2 : 0, marks[k], error);
    if (status == QUENCH_OK)
        status = quench_trajectory_save(&run, &checkpoint, error);
    burst->analysis = run.analysis_seconds;
    burst->samples = (double)run.samples;
    burst->state_bytes = (double)checkpoint.sections[QUENCH_SECTION_STATE].size;
    burst->is_whole = run.is_finished;
    if (status == QUENCH_OK && run.rate) {
        burst->interval = run.rate->interval.time;
        burst->configuration_bytes = (double)(run.rate->flux.rules.width * sizeof(double));
    }
    quench_checkpoint_free(&checkpoint);
    quench_trajectory_close(&run);
    return status;
}

/* The middle of the distances at which a pair binds most strongly, or 0 if it never binds. */
static double binding_distance(const struct quench_potential *potential)
{
    enum { STEPS = 400 };
    if (!potential->energy || !quench_is_isotropic(potential))
        return 0;
    double inner = fmax(potential->core, 0.8), lowest = 0, from = 0, to = 0;
    for (int k = 1; k < STEPS; k++) {
        double distance = inner + (potential->range - inner) * k / STEPS;
        double energy = potential->energy(potential, distance);
        from = energy < lowest ? distance : from;
        to = energy <= lowest && from > 0 ? distance : to;
        lowest = fmin(lowest, energy);
    }
    return fmin((from + to) / 2, from + 0.1);
}

/* Counts the fcc sites within a radius of the box's centre, and stores as many as the frame holds.
 */
static size_t fill_ball(struct quench_frame *frame, double spacing, double radius)
{
    double unit = spacing / sqrt(2);
    int reach[3];
    for (int k = 0; k < 3; k++)
        reach[k] = (int)(fmin(radius, (frame->box[k] - spacing) / 2) / unit);
    size_t count = 0;
    for (int x = -reach[0]; x <= reach[0]; x++)
        for (int y = -reach[1]; y <= reach[1]; y++)
            for (int z = -reach[2]; z <= reach[2]; z++) {
                const double site[3] = {x * unit, y * unit, z * unit};
                if ((x + y + z) % 2 != 0 || hypot(site[0], hypot(site[1], site[2])) > radius)
                    continue;
                for (int k = 0; k < 3 && count < frame->count; k++)
                    frame->position[count][k] = frame->box[k] / 2 + site[k];
                count++;
            }
    return count;
}

/* False where there is no such drop, or the method will not take it. */
static bool measure_drop(const struct quench_setup *setup, double seconds, struct burst *burst)
{
    const struct quench_system *system = &setup->system;
    double spacing = binding_distance(&system->potential);
    struct quench_frame drop = {.box = {system->box[0], system->box[1], system->box[2]}};
    struct quench_error ignored;
    if (spacing == 0 || (setup->method->traits & QUENCH_TWO_BOXES) || quench_has_discs(system) ||
        quench_holds_pressure(system))
        return false;
    bool fits = false;
    if (quench_frame_resize(&drop, system->count, &ignored) == QUENCH_OK) {
        double radius = 0.55 * spacing * cbrt((double)system->count);
        for (int tries = 0; tries < 24 && !fits; tries++)
            fits = fill_ball(&drop, spacing, radius * pow(1.05, tries)) >= system->count;
    }
    struct quench_setup copy = *setup;
    copy.start = NULL;
    copy.given = &drop;
    bool measured = fits && measure(&copy, seconds, burst, &ignored) == QUENCH_OK;
    quench_frame_free(&drop);
    return measured;
}

/* Per unit of time, over the later half of a burst if that saw any time pass. */
static struct mark pace(const struct burst *burst)
{
    struct mark from = burst->last.time > burst->middle.time ? burst->middle : burst->first;
    double time = fmax(burst->last.time - from.time, 1e-300);
    return (struct mark){.seconds = (burst->last.seconds - from.seconds) / time,
                         .moves = (burst->last.moves - from.moves) / time};
}

static double clamp(double share)
{
    return fmin(fmax(share, 0), 1);
}

/* A drop in a narrow well outlasts any burst, even far above the temperature at which the gas would
 * ever condense. Wells of all widths do so near B2* = -1 (Noro and Frenkel, J. Chem. Phys. 113,
 * 2941). With a repulsive tail, B2 would say nothing about clusters. */
static double chance_to_condense(const struct quench_system *system)
{
    const struct quench_value *temperature =
        quench_settings_find(&system->settings, "system.temperature");
    struct quench_error ignored;
    double b2;
    if (!quench_is_square_well(&system->potential) || temperature->knot_count > 0 ||
        quench_reduced_b2(system, temperature->number, &b2, &ignored) != QUENCH_OK)
        return 1;
    return clamp(-b2);
}

/* The rest of the run, which `start` began, at another burst's speed. */
static double rest(const struct quench_setup *setup, const struct burst *start,
                   const struct burst *like)
{
    return (setup->subject.end.time - start->last.time) * pace(like).seconds +
           ((double)setup->samples - start->samples) * like->analysis / like->samples;
}

/* The shortest calculation settles in two windows, counts for a few more, and needs one check per
 * success. Two pools are held at once, and the ancestors that survive make up to four more. */
static struct quench_cost price_rate(const struct quench_setup *setup, const struct burst *burst)
{
    double successes = quench_number(&setup->system.settings, "rate.successes");
    double end = burst->is_whole ? burst->last.time : setup->subject.end.time;
    double shortest =
        setup->subject.equilibrated.time +
        ((2 + fmax(successes / 2, QUENCH_FEWEST_WINDOWS)) * QUENCH_FIRST_WINDOW + successes) *
            burst->interval;
    double per_time = 1 / fmax(burst->last.time, 1e-300), each = burst->last.seconds * per_time;
    return (struct quench_cost){.seconds = burst->opening + end * each,
                                .least = burst->opening + fmin(shortest, end) * each,
                                .most = burst->opening + end * each,
                                .moves = end * burst->last.moves * per_time,
                                .state_bytes = burst->state_bytes,
                                .kept_bytes = 6 * fmin(successes, QUENCH_MOST_KEPT) *
                                              burst->configuration_bytes};
}

int quench_probe_cost(const struct quench_setup *setup, double seconds, struct quench_cost *cost,
                      struct quench_error *error)
{
    struct burst start = {0}, drop = {0};
    QUENCH_TRY(measure(setup, seconds / 2, &start, error));
    if (quench_has_rate(&setup->system.settings)) {
        *cost = price_rate(setup, &start);
        return QUENCH_OK;
    }
    double spent = start.opening + start.last.seconds + start.analysis;
    *cost = (struct quench_cost){spent, spent, spent, start.last.moves, start.state_bytes, 0};
    if (start.is_whole)
        return QUENCH_OK;
    double end = setup->subject.end.time, weight = 0;
    if (measure_drop(setup, seconds / 2, &drop)) {
        double gap = drop.first.energy - start.last.energy;
        double held = gap < 0 ? clamp((drop.last.energy - start.last.energy) / gap) : 0;
        weight =
            held * chance_to_condense(&setup->system) * clamp(log10(end / start.last.time) / 2);
    } else {
        drop = start;
    }
    double apart = rest(setup, &start, &start), together = rest(setup, &start, &drop);
    cost->seconds += apart + weight * (together - apart);
    cost->least += fmin(apart, together);
    cost->most += fmax(apart, together);
    double rate = pace(&start).moves + weight * (pace(&drop).moves - pace(&start).moves);
    cost->moves += (end - start.last.time) * rate;
    if (setup->method->traits & QUENCH_ATTEMPTS)
        cost->moves = setup->subject.end.sweeps * (double)setup->system.count;
    return QUENCH_OK;
}
