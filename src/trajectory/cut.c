#include "trajectory/cut.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "trajectory/trajectory.h"

static bool can_go_on(struct quench_checkpoint *checkpoint, const char *name,
                      const struct quench_instants *saved, const struct quench_instants *wanted)
{
    struct quench_archive *state = &checkpoint->sections[QUENCH_SECTION_STATE];
    size_t taken = SIZE_MAX;
    state->scope = name;
    quench_archive_field(state, "taken", QUENCH_U64, &taken, 1);
    return taken <= quench_instants_shared(saved, wanted) &&
           (taken == wanted->count ||
            !quench_is_later(checkpoint->head.time, wanted->at[taken].time));
}

bool quench_trajectory_can_go_on(struct quench_checkpoint *checkpoint,
                                 const struct quench_timetable *saved,
                                 const struct quench_timetable *wanted)
{
    if (checkpoint->sections[QUENCH_SECTION_STATE].size == 0 ||
        quench_is_later(checkpoint->head.time, wanted->samples.at[wanted->samples.count - 1].time))
        return false;
    return wanted->is_budget ||
           (can_go_on(checkpoint, "samples", &saved->samples, &wanted->samples) &&
            can_go_on(checkpoint, "frames", &saved->frames, &wanted->frames));
}

/* The frame after the last one wanted, if the longer run kept it at the very end of this one. */
static int cut_last_frame(struct quench_trajectory *run, const struct quench_timetable *saved,
                          struct quench_archive *arrays, struct quench_error *error)
{
    struct quench_record *frames = &run->outputs.frames;
    const struct quench_instants *kept = &saved->frames;
    double end = run->timetable.samples.at[run->samples - 1].time;
    bool has_last = run->frames < kept->count && !quench_is_later(kept->at[run->frames].time, end);
    QUENCH_TRY(quench_record_allocate(frames, run->frames + has_last, error));
    quench_record_transfer(frames, run->frames + has_last, arrays);
    for (size_t c = 0; c < frames->count && has_last; c++) {
        const struct quench_column *from = &frames->columns[c];
        double *to = quench_record_at(&run->outputs.record, strchr(from->output.name, '_') + 1, 0);
        if (to)
            memcpy(to, from->values + run->frames * from->width, from->width * sizeof *to);
    }
    return QUENCH_OK;
}

static int cut_outputs(struct quench_trajectory *run, struct quench_archive *arrays,
                       const struct quench_timetable *saved, struct quench_error *error)
{
    struct quench_record *record = &run->outputs.record;
    run->samples = run->timetable.samples.count;
    run->frames = run->timetable.frames.count;
    quench_record_transfer(record, run->samples, arrays);
    for (size_t c = 0; c < record->count; c++)
        if (!record->columns[c].output.is_series)
            quench_column_blank(&record->columns[c]);
    for (size_t k = 0; k < run->samples; k++)
        quench_trajectory_put_clocks(run, k);
    QUENCH_TRY(cut_last_frame(run, saved, arrays, error));
    for (size_t k = 0; k < run->outputs.observer_count; k++) {
        const struct quench_observer *observer = run->outputs.observers[k];
        if (observer->summarise && !observer->transfer)
            QUENCH_TRY(observer->summarise(&run->setup->subject, run->observers[k], run->samples,
                                           record, error));
    }
    return quench_archive_check(arrays, error);
}

int quench_trajectory_cut(const struct quench_setup *setup, const struct quench_manifest *manifest,
                          struct quench_checkpoint *longer, const struct quench_timetable *saved,
                          struct quench_checkpoint *cut, struct quench_error *error)
{
    struct quench_trajectory run;
    struct quench_archive *arrays = &cut->sections[QUENCH_SECTION_OUTPUTS];
    int status = quench_trajectory_prepare(&run, setup, manifest, error);
    if (status == QUENCH_OK)
        status = cut_outputs(&run, &longer->sections[QUENCH_SECTION_OUTPUTS], saved, error);
    if (status == QUENCH_OK) {
        struct quench_instant end = run.timetable.samples.at[run.samples - 1];
        double share = longer->head.time > 0 ? end.time / longer->head.time : 1;
        bool is_counted = setup->method->traits & QUENCH_ATTEMPTS;
        cut->head = (struct quench_head){
            .status = QUENCH_TASK_DONE,
            .moves = (uint64_t)round(is_counted ? end.sweeps * (double)setup->system.count
                                                : share * (double)longer->head.moves),
            .time = end.time,
            .seconds = share * longer->head.seconds,
            .analysis_seconds = share * longer->head.analysis_seconds,
        };
        quench_record_transfer(&run.outputs.record, run.samples, arrays);
        quench_record_transfer(&run.outputs.frames, run.frames, arrays);
        status = quench_archive_check(arrays, error);
    }
    quench_trajectory_close(&run);
    return status;
}
