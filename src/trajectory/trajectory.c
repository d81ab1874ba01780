#include "trajectory/trajectory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/clock.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "job/rate.h"
#include "job/start_frame.h"
#include "model/bond_rule.h"
#include "trajectory/rate_record.h"

/* Short enough for rank 0 to answer promptly and for a stop to be saved well within a second. */
static const double step_seconds = 2e-3;

static int begin_at(struct quench_trajectory *run, const struct quench_frame *first,
                    struct quench_key key, struct quench_error *error)
{
    const struct quench_setup *setup = run->setup;
    QUENCH_TRY(setup->method->create(&setup->system, first, key, &run->method, error));
    if (!quench_has_rate(&setup->system.settings))
        return QUENCH_OK;
    QUENCH_TRY(quench_new(run->rate, 1, error));
    return quench_rate_run_open(run->rate, setup, first, key, error);
}

static int create_method(struct quench_trajectory *run, size_t replica, struct quench_error *error)
{
    const struct quench_setup *setup = run->setup;
    struct quench_key key = quench_key_mix_number(setup->key, (double)replica);
    struct quench_random random = quench_random_open(key, "start");
    struct quench_frame built = {0};
    int status = QUENCH_OK;
    if (setup->start)
        status = setup->start->build(&setup->system, &random, &built, error);
    if (status == QUENCH_OK && setup->start)
        status = quench_start_check_energy(&setup->system, &built, error);
    if (status == QUENCH_OK)
        status = begin_at(run, setup->start ? &built : setup->given, key, error);
    quench_frame_free(&built);
    return status;
}

int quench_trajectory_prepare(struct quench_trajectory *run, const struct quench_setup *setup,
                              const struct quench_manifest *manifest, struct quench_error *error)
{
    *run = (struct quench_trajectory){.setup = setup, .budget = 256};
    struct quench_outputs *outputs = &run->outputs;
    const struct quench_timetable *timetable = &run->timetable;
    QUENCH_TRY(quench_timetable_make(&run->timetable, setup, manifest, error));
    QUENCH_TRY(quench_outputs_declare(outputs, setup, timetable->frames.count > 0, error));
    QUENCH_TRY(quench_record_allocate(&outputs->record, timetable->samples.count, error));
    QUENCH_TRY(quench_record_allocate(&outputs->frames, timetable->frames.count, error));
    for (size_t k = 0; k < outputs->observer_count; k++)
        QUENCH_TRY(quench_observer_open(outputs->observers[k], &setup->subject, &run->observers[k],
                                        error));
    return QUENCH_OK;
}

int quench_trajectory_open(struct quench_trajectory *run, const struct quench_setup *setup,
                           const struct quench_manifest *manifest, size_t replica,
                           struct quench_error *error)
{
    QUENCH_TRY(quench_trajectory_prepare(run, setup, manifest, error));
    return create_method(run, replica, error);
}

int quench_trajectory_look(struct quench_trajectory *run, struct quench_error *error)
{
    if (!run->snapshot_is_current)
        QUENCH_TRY(run->setup->method->snapshot(run->method, &run->snapshot, error));
    run->snapshot_is_current = true;
    return QUENCH_OK;
}

void quench_trajectory_put_clocks(struct quench_trajectory *run, size_t sample)
{
    struct quench_instant instant = run->timetable.samples.at[sample];
    quench_record_put(&run->outputs.record, "time", sample, instant.time);
    quench_record_put(&run->outputs.record, "sweeps", sample, instant.sweeps);
}

static int take_sample(struct quench_trajectory *run, struct quench_error *error)
{
    struct quench_outputs *outputs = &run->outputs;
    const struct quench_setup *setup = run->setup;
    QUENCH_TRY(quench_bonds_find(&run->bonds, &setup->system.potential, &run->snapshot.frame,
                                 run->snapshot.temperature, error));
    quench_trajectory_put_clocks(run, run->samples);
    for (size_t k = 0; k < outputs->observer_count; k++) {
        const struct quench_sample sample = {&setup->subject, run->observers[k], &outputs->record,
                                             run->samples,    &run->snapshot,    &run->bonds};
        if (outputs->observers[k]->measure)
            QUENCH_TRY(outputs->observers[k]->measure(&sample, error));
    }
    run->samples++;
    return QUENCH_OK;
}

static bool is_blank(const struct quench_column *column)
{
    for (size_t k = 0; k < column->width; k++)
        if (!isnan(column->values[k]))
            return false;
    return !column->output.is_series;
}

/* It notes what it fills in, so that a longer run can forget the verdicts of the shorter one. */
static int summarise(struct quench_trajectory *run, struct quench_error *error)
{
    struct quench_outputs *outputs = &run->outputs;
    struct quench_record *record = &outputs->record;
    quench_outputs_put_last(outputs, &run->snapshot);
    size_t size = record->count * (sizeof record->columns->output.name + 1) + 1;
    free(run->summaries);
    QUENCH_TRY(quench_new(run->summaries, size, error));
    for (size_t c = 0; c < record->count; c++)
        if (is_blank(&record->columns[c]))
            quench_append(run->summaries, size, "%s\n", record->columns[c].output.name);
    for (size_t k = 0; k < outputs->observer_count; k++)
        if (outputs->observers[k]->summarise)
            QUENCH_TRY(outputs->observers[k]->summarise(&run->setup->subject, run->observers[k],
                                                        run->samples, record, error));
    run->is_finished = true;
    return QUENCH_OK;
}

/* Its second sample is only the end of the budget. */
static int finish_rate(struct quench_trajectory *run, struct quench_error *error)
{
    quench_outputs_put_last(&run->outputs, &run->snapshot);
    quench_trajectory_put_clocks(run, run->samples++);
    run->is_finished = true;
    return quench_rate_record(&run->outputs, run->rate, true, error);
}

enum { FRAME = QUENCH_MAX_OBSERVERS, SAMPLE, CHECK, END };

static size_t next_of_rate(const struct quench_trajectory *run, struct quench_instant *goal)
{
    if (run->samples > 0 && quench_rate_run_next(run->rate, goal))
        return CHECK;
    *goal = (struct quench_instant){0};
    return run->samples > 0 ? END : SAMPLE;
}

/* What is due next: the probe of the observer with that index, or one of the above. Of things due
 * at one instant the sample comes last, so that it sees what the probes found. */
static size_t next_event(const struct quench_trajectory *run, struct quench_instant *goal)
{
    const struct quench_timetable *timetable = &run->timetable;
    const struct quench_setup *setup = run->setup;
    if (run->samples == timetable->samples.count)
        return END;
    if (run->rate)
        return next_of_rate(run, goal);
    size_t event = SAMPLE;
    *goal = timetable->samples.at[run->samples];
    if (run->frames < timetable->frames.count &&
        timetable->frames.at[run->frames].time <= goal->time) {
        event = FRAME;
        *goal = timetable->frames.at[run->frames];
    }
    for (size_t k = 0; k < run->outputs.observer_count; k++) {
        const struct quench_observer *observer = run->outputs.observers[k];
        double time = observer->next_probe ? observer->next_probe(run->observers[k]) : INFINITY;
        if (!isfinite(time))
            continue;
        struct quench_instant instant =
            setup->method->locate(&setup->system, (struct quench_instant){time, NAN});
        if (instant.time <= goal->time) {
            event = k;
            *goal = instant;
        }
    }
    return event;
}

static int handle(struct quench_trajectory *run, size_t event, struct quench_error *error)
{
    QUENCH_TRY(quench_trajectory_look(run, error));
    if (event == CHECK)
        return quench_rate_run_check(run->rate, run->method, &run->snapshot, error);
    if (event == END && run->rate)
        return run->is_finished ? QUENCH_OK : finish_rate(run, error);
    if (event < FRAME)
        return run->outputs.observers[event]->probe(run->observers[event], &run->snapshot, error);
    if (event == FRAME)
        quench_outputs_put_frame(&run->outputs, run->frames++, &run->snapshot);
    if (event == SAMPLE)
        QUENCH_TRY(take_sample(run, error));
    return run->samples == run->timetable.samples.count ? summarise(run, error) : QUENCH_OK;
}

static int branch(struct quench_trajectory *run, struct quench_error *error)
{
    double began = quench_cpu_seconds();
    run->arrived = 0;
    run->snapshot_is_current = false;
    QUENCH_TRY(quench_rate_run_branch(run->rate, &run->method, error));
    run->seconds += quench_cpu_seconds() - began;
    return QUENCH_OK;
}

int quench_trajectory_step_until(struct quench_trajectory *run, struct quench_instant limit,
                                 bool *is_paused, struct quench_error *error)
{
    struct quench_instant goal = {0};
    size_t event = next_event(run, &goal);
    bool is_cut_short = !run->rate && goal.time > limit.time;
    goal = is_cut_short ? limit : goal;
    *is_paused = false;
    double began = quench_cpu_seconds();
    if (goal.time > run->arrived) {
        bool arrived = false;
        run->snapshot_is_current = false;
        QUENCH_TRY(
            run->setup->method->advance(run->method, goal, (uint64_t)run->budget, &arrived, error));
        double spent = quench_cpu_seconds() - began;
        run->seconds += spent;
        began += spent;
        if (!arrived || spent > step_seconds)
            run->budget = fmin(fmax(run->budget * fmin(2, step_seconds / spent), 16), 1e9);
        if (!arrived)
            return QUENCH_OK;
        run->arrived = goal.time;
    }
    if ((*is_paused = is_cut_short))
        return QUENCH_OK;
    int status = handle(run, event, error);
    run->analysis_seconds += quench_cpu_seconds() - began;
    QUENCH_TRY(status);
    return run->rate && quench_rate_run_must_branch(run->rate) ? branch(run, error) : QUENCH_OK;
}

int quench_trajectory_step(struct quench_trajectory *run, struct quench_error *error)
{
    bool is_paused;
    return quench_trajectory_step_until(run, (struct quench_instant){INFINITY, NAN}, &is_paused,
                                        error);
}

double quench_trajectory_time(const struct quench_trajectory *run)
{
    if (run->rate)
        return quench_rate_run_time(run->rate);
    return run->is_finished ? run->arrived : run->snapshot.instant.time;
}

int quench_trajectory_finish(struct quench_trajectory *run, struct quench_error *error)
{
    while (!run->is_finished)
        QUENCH_TRY(quench_trajectory_step(run, error));
    return QUENCH_OK;
}

/* How many instants of a list are behind us. Their last time is stored with the count, so that
 * saved samples can never pass for those of another timetable. */
static int transfer_count(size_t *count, const struct quench_instants *list, const char *name,
                          struct quench_archive *archive, struct quench_error *error)
{
    double last = *count ? list->at[*count - 1].time : 0;
    archive->scope = name;
    quench_archive_field(archive, "taken", QUENCH_U64, count, 1);
    quench_archive_field(archive, "last_time", QUENCH_F64, &last, 1);
    QUENCH_TRY(quench_archive_check(archive, error));
    if (*count > list->count || (*count && fabs(list->at[*count - 1].time - last) > 1e-9 * last))
        return quench_fail(error, "its saved %s fall at other times than this job's", name);
    return QUENCH_OK;
}

static int transfer_summaries(struct quench_trajectory *run, struct quench_archive *archive,
                              struct quench_error *error)
{
    archive->scope = "driver";
    ptrdiff_t length = archive->loading ? quench_archive_length(archive, "summaries")
                       : run->summaries ? (ptrdiff_t)strlen(run->summaries)
                                        : 0;
    if (length <= 0)
        return QUENCH_OK;
    if (archive->loading && !(run->summaries = quench_allocate((size_t)length + 1, 1)))
        return quench_out_of_memory(error);
    quench_archive_field(archive, "summaries", QUENCH_U8, run->summaries, (size_t)length);
    return QUENCH_OK;
}

/* An observer that the saved state lacks, as after a longer run has added a measure, begins here.
 */
static void transfer_observers(struct quench_trajectory *run, struct quench_archive *state)
{
    for (size_t k = 0; k < run->outputs.observer_count && state->error.status == QUENCH_OK; k++) {
        const struct quench_observer *observer = run->outputs.observers[k];
        state->scope = "observers";
        if (!observer->transfer ||
            (state->loading && quench_archive_length(state, observer->name) < 0))
            continue;
        quench_archive_field(state, observer->name, QUENCH_U8, NULL, 0);
        state->scope = observer->name;
        observer->transfer(run->observers[k], state);
    }
}

static int transfer(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                    struct quench_error *error)
{
    struct quench_archive *state = &checkpoint->sections[QUENCH_SECTION_STATE];
    struct quench_archive *arrays = &checkpoint->sections[QUENCH_SECTION_OUTPUTS];
    struct quench_outputs *outputs = &run->outputs;
    if (run->rate) {
        QUENCH_TRY(quench_rate_run_transfer(run->rate, &run->method, state, error));
    } else {
        QUENCH_TRY(transfer_count(&run->samples, &run->timetable.samples, "samples", state, error));
        QUENCH_TRY(transfer_count(&run->frames, &run->timetable.frames, "frames", state, error));
        QUENCH_TRY(transfer_summaries(run, state, error));
    }
    quench_archive_field(state, "arrived", QUENCH_F64, &run->arrived, 1);
    state->scope = "method";
    QUENCH_TRY(run->setup->method->transfer(run->method, state, error));
    transfer_observers(run, state);
    if (run->rate && state->loading) { /* its outputs follow from the state */
        run->samples = 1;
        return quench_archive_check(state, error);
    }
    if (run->rate)
        QUENCH_TRY(quench_rate_record(outputs, run->rate, run->is_finished, error));
    quench_record_transfer(&outputs->record, run->samples, arrays);
    quench_record_transfer(&outputs->frames, run->rate ? outputs->frames.samples : run->frames,
                           arrays);
    QUENCH_TRY(quench_archive_check(state, error));
    return quench_archive_check(arrays, error);
}

int quench_trajectory_save(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error)
{
    QUENCH_TRY(quench_trajectory_look(run, error));
    quench_outputs_put_last(&run->outputs, &run->snapshot);
    checkpoint->head = (struct quench_head){
        .status = run->is_finished ? QUENCH_TASK_DONE : QUENCH_TASK_PARTIAL,
        .moves = run->rate ? run->rate->moves : run->snapshot.moves,
        .time = quench_trajectory_time(run),
        .seconds = run->seconds,
        .analysis_seconds = run->analysis_seconds,
    };
    if (run->rate && !run->is_finished)
        quench_rate_describe(run->rate, checkpoint->head.message, sizeof checkpoint->head.message);
    return transfer(run, checkpoint, error);
}

int quench_trajectory_load(struct quench_trajectory *run, struct quench_checkpoint *checkpoint,
                           struct quench_error *error)
{
    QUENCH_TRY(transfer(run, checkpoint, error));
    run->seconds = checkpoint->head.seconds;
    run->analysis_seconds = checkpoint->head.analysis_seconds;
    run->snapshot_is_current = false;
    for (size_t k = 0; k < run->samples; k++)
        quench_trajectory_put_clocks(run, k);
    for (char *cursor = run->summaries; cursor;) {
        struct quench_column *column =
            quench_record_find(&run->outputs.record, strsep(&cursor, "\n"));
        if (column)
            quench_column_blank(column);
    }
    free(run->summaries);
    run->summaries = NULL;
    return QUENCH_OK;
}

void quench_trajectory_close(struct quench_trajectory *run)
{
    if (run->method)
        run->setup->method->destroy(run->method);
    for (size_t k = 0; k < run->outputs.observer_count; k++)
        quench_observer_close(run->outputs.observers[k], run->observers[k]);
    if (run->rate)
        quench_rate_run_close(run->rate);
    free(run->rate);
    quench_outputs_free(&run->outputs);
    quench_timetable_free(&run->timetable);
    quench_snapshot_free(&run->snapshot);
    quench_graph_free(&run->bonds);
    free(run->summaries);
    *run = (struct quench_trajectory){0};
}
