#include "trajectory/rate_run.h"

#include <math.h>
#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"
#include "particles/box.h"
#include "trajectory/timetable.h"

/* Moves per particle between two checks, for each kind of size, so that a check costs under 30% of
 * the time with the fastest kernels. Timing the machine instead would make results irreproducible.
 */
static const double SWEEPS[] = {[QUENCH_LARGEST_CLUSTER] = 32, [QUENCH_LARGEST_CRYSTAL] = 160};
static const double COLLISIONS[] = {[QUENCH_LARGEST_CLUSTER] = 3, [QUENCH_LARGEST_CRYSTAL] = 16};

/* An event-driven run counts its collisions for the first of these times, in tau. */
static const double LEAD_TIME = 1, LONGEST_INTERVAL = 3;

static bool has_sweeps(const struct quench_rate_run *run)
{
    return run->setup->method->traits & QUENCH_ATTEMPTS;
}

/* `when` is in sweeps if the method has them. */
static struct quench_instant locate(const struct quench_rate_run *run, double when)
{
    struct quench_instant wanted = {has_sweeps(run) ? NAN : when, has_sweeps(run) ? when : NAN};
    return run->setup->method->locate(&run->setup->system, wanted);
}

static void set_interval(struct quench_rate_run *run, double interval)
{
    const struct quench_setup *setup = run->setup;
    double least = has_sweeps(run) ? 1 / (double)setup->system.count : 0;
    run->interval = locate(run, fmax(interval, least));
    run->flux.rules.floor =
        quench_number(&setup->system.settings, "rate.floor") * run->interval.time;
    run->flux.rules.discarded =
        (uint64_t)ceil(setup->subject.equilibrated.time / run->interval.time);
}

static bool is_leading(const struct quench_rate_run *run)
{
    return run->interval.time == 0;
}

/* A configuration is the box, the positions, and any orientations and velocities. The diameters and
 * species never change. */
static size_t velocities_at(const struct quench_frame *frame)
{
    return 3 + frame->count * (frame->orientation ? 7 : 3);
}

static void pack(struct quench_rate_run *run, const void *method, const struct quench_frame *frame)
{
    double *to = run->configuration;
    size_t count = frame->count;
    memcpy(to, frame->box, sizeof frame->box);
    memcpy(to + 3, frame->position, count * sizeof *frame->position);
    if (run->frame.orientation && frame->orientation)
        memcpy(to + 3 + 3 * count, frame->orientation, count * sizeof *frame->orientation);
    if (run->setup->method->get_velocities)
        run->setup->method->get_velocities(method, (double(*)[3])(to + velocities_at(&run->frame)));
}

const struct quench_frame *quench_rate_run_unpack(struct quench_rate_run *run,
                                                  const struct quench_crossing *crossing)
{
    struct quench_frame *frame = &run->frame;
    const double *from = crossing->configuration;
    size_t count = frame->count;
    memcpy(frame->box, from, sizeof frame->box);
    memcpy(frame->position, from + 3, count * sizeof *frame->position);
    if (frame->orientation)
        memcpy(frame->orientation, from + 3 + 3 * count, count * sizeof *frame->orientation);
    return frame;
}

int quench_rate_run_open(struct quench_rate_run *run, const struct quench_setup *setup,
                         const struct quench_frame *first, struct quench_key key,
                         struct quench_error *error)
{
    const struct quench_settings *settings = &setup->system.settings;
    *run = (struct quench_rate_run){.setup = setup, .key = key, .order.system = &setup->system};
    QUENCH_TRY(quench_frame_copy(&run->first, first, error));
    QUENCH_TRY(quench_frame_copy(&run->frame, first, error));
    const struct quench_flux_rules rules = {
        .target = (size_t)quench_number(settings, "rate.target"),
        .successes = (size_t)quench_number(settings, "rate.successes"),
        .aim = quench_number(settings, "rate.probability"),
        .width = velocities_at(first) + (setup->method->get_velocities ? 3 * first->count : 0),
    };
    QUENCH_TRY(quench_flux_open(&run->flux, rules, key, error));
    if (quench_is_set(settings, "rate.interval"))
        set_interval(run, quench_number(settings, "rate.interval"));
    else if (has_sweeps(run))
        set_interval(run, SWEEPS[quench_order_kind_of(&setup->system)]);
    return quench_new(run->configuration, rules.width, error);
}

double quench_rate_run_time(const struct quench_rate_run *run)
{
    return run->lead_time + (double)run->checks * run->interval.time;
}

/* A check is made whole or not at all, so a larger budget goes on as if it had been given first. */
bool quench_rate_run_next(const struct quench_rate_run *run, struct quench_instant *goal)
{
    double step = is_leading(run) ? LEAD_TIME : run->interval.time;
    double intervals = (double)run->flux.leg_checks + 1;
    *goal = locate(run, has_sweeps(run) ? intervals * run->interval.sweeps
                                        : intervals * step + (run->leg ? 0 : run->lead_time));
    return !quench_flux_is_over(&run->flux) &&
           !quench_is_later(quench_rate_run_time(run) + step, run->setup->subject.end.time);
}

int quench_rate_run_check(struct quench_rate_run *run, const void *method,
                          const struct quench_snapshot *snapshot, struct quench_error *error)
{
    const struct quench_frame *frame = &snapshot->frame;
    run->moves += snapshot->moves - run->leg_moves;
    run->leg_moves = snapshot->moves;
    if (is_leading(run)) {
        double wanted = COLLISIONS[quench_order_kind_of(run->order.system)] * (double)frame->count;
        run->lead_time = LEAD_TIME;
        set_interval(run, fmin(LEAD_TIME * wanted / ((double)run->moves + 1), LONGEST_INTERVAL));
        return QUENCH_OK;
    }
    struct quench_reading reading = {.energy = snapshot->energy,
                                     .volume = quench_volume(frame->box)};
    QUENCH_TRY(quench_order_measure(&run->order, frame, &reading.size, error));
    pack(run, method, frame);
    run->checks++;
    return quench_flux_check(&run->flux, reading, run->configuration, error);
}

bool quench_rate_run_must_branch(const struct quench_rate_run *run)
{
    return run->leg != run->flux.leg;
}

int quench_rate_run_branch(struct quench_rate_run *run, void **method, struct quench_error *error)
{
    const struct quench_method *kind = run->setup->method;
    const struct quench_crossing *origin = run->flux.held[QUENCH_FLUX_ORIGIN];
    run->leg = run->flux.leg;
    run->leg_moves = 0;
    kind->destroy(*method);
    *method = NULL;
    struct quench_key key =
        run->leg ? quench_key_mix(run->key, &run->leg, sizeof run->leg) : run->key;
    QUENCH_TRY(kind->create(&run->setup->system,
                            origin ? quench_rate_run_unpack(run, origin) : &run->first, key, method,
                            error));
    if (!origin || !kind->set_velocities)
        return QUENCH_OK;
    const double *velocities = origin->configuration + velocities_at(&run->frame);
    return kind->set_velocities(*method, (const double(*)[3])velocities, error);
}

int quench_rate_run_transfer(struct quench_rate_run *run, void **method,
                             struct quench_archive *archive, struct quench_error *error)
{
    double interval = has_sweeps(run) ? run->interval.sweeps : run->interval.time;
    QUENCH_TRY(quench_flux_transfer(&run->flux, archive, error));
    if (archive->loading)
        QUENCH_TRY(quench_rate_run_branch(run, method, error));
    archive->scope = "rate";
    quench_archive_field(archive, "interval", QUENCH_F64, &interval, 1);
    quench_archive_field(archive, "lead_time", QUENCH_F64, &run->lead_time, 1);
    quench_archive_field(archive, "checks", QUENCH_U64, &run->checks, 1);
    quench_archive_field(archive, "moves", QUENCH_U64, &run->moves, 1);
    quench_archive_field(archive, "leg_moves", QUENCH_U64, &run->leg_moves, 1);
    if (archive->loading && interval > 0)
        set_interval(run, interval);
    return quench_archive_check(archive, error);
}

void quench_rate_run_close(struct quench_rate_run *run)
{
    quench_flux_close(&run->flux);
    quench_order_free(&run->order);
    quench_frame_free(&run->first);
    quench_frame_free(&run->frame);
    free(run->configuration);
}
