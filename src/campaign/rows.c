#include "campaign/rows.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/maps.h"
#include "core/memory.h"
#include "trajectory/timetable.h"

struct rows {
    struct quench_session *session;
    const struct quench_layout *layout;
    struct quench_writer *writer;
    struct quench_timetable timetable; /* of the point in hand */
    size_t done;                       /* of its replicas */
    double *finals;                    /* [dataset][finished replica], for the maps */
    size_t state_offset;
};

size_t quench_state_room(const struct quench_session *session, size_t task)
{
    const struct quench_standing *standing = &session->standings[task];
    size_t size = (size_t)standing->state_size;
    if (size == 0)
        return 0;
    /* A running task may be saved again between the survey and the writing. */
    if (session->purpose == QUENCH_GATHERING && standing->status != QUENCH_TASK_DONE)
        size += size / 4 + 1024;
    return size + sizeof(uint64_t);
}

static double *row_named(struct rows *rows, const char *name, size_t row)
{
    return quench_writer_row(rows->writer, quench_layout_find(rows->layout, name), row);
}

static void write_state(struct rows *rows, size_t task, const struct quench_archive *state)
{
    size_t room = quench_state_room(rows->session, task), offset = rows->state_offset;
    size_t size = state->size > 0 ? state->size + sizeof(uint64_t) : 0;
    if (size > room)
        size = 0;
    if (size > 0) {
        uint64_t checksum = quench_checksum(state->bytes, state->size);
        quench_writer_state(rows->writer, offset, state->bytes, state->size);
        quench_writer_state(rows->writer, offset + state->size, &checksum, sizeof checksum);
    }
    quench_writer_state(rows->writer, offset + size, NULL, room - size);
    *row_named(rows, "state_offset", task) = (double)offset;
    *row_named(rows, "state_size", task) = (double)size;
    rows->state_offset += room;
}

static void write_head(struct rows *rows, size_t task, const struct quench_head *head,
                       enum quench_task_status status)
{
    bool has_run = status != QUENCH_TASK_PENDING && (status != QUENCH_TASK_FAILED || head->moves);
    *row_named(rows, "status", task) = status;
    *row_named(rows, "moves", task) = has_run ? (double)head->moves : NAN;
    *row_named(rows, "time_reached", task) = has_run ? head->time : NAN;
    *row_named(rows, "seconds", task) = has_run ? head->seconds : NAN;
    *row_named(rows, "analysis_seconds", task) = has_run ? head->analysis_seconds : NAN;
}

static int write_task(struct rows *rows, size_t task, struct quench_error *error)
{
    const struct quench_session *session = rows->session;
    const struct quench_layout *layout = rows->layout;
    size_t source = quench_tasks_source(&session->grid, task);
    struct quench_checkpoint checkpoint = {0};
    if (source != SIZE_MAX)
        QUENCH_TRY(quench_session_load(session, source, false, &checkpoint, error));
    enum quench_task_status status =
        quench_head_status(&checkpoint.head, quench_session_point(session, task)->run_digest);
    if (source != SIZE_MAX && session->lengths[source] != session->work->history.current)
        status = QUENCH_TASK_PARTIAL;
    struct quench_archive *arrays = &checkpoint.sections[QUENCH_SECTION_OUTPUTS];
    for (size_t k = 0; k < layout->count; k++) {
        const struct quench_dataset *dataset = &layout->datasets[k];
        if (dataset->role != QUENCH_ROLE_OUTPUT)
            continue;
        size_t shape[3];
        quench_layout_shape(layout, dataset, shape);
        double *values = quench_writer_row(rows->writer, dataset, task);
        quench_array_load(arrays, dataset->name, shape, values);
        if (status == QUENCH_TASK_DONE && shape[1] * shape[2] == 1 &&
            (dataset->scales[0] < 0 || shape[0] >= rows->timetable.samples.count))
            rows->finals[k * layout->replicas + rows->done] =
                values[dataset->scales[0] < 0 ? 0 : rows->timetable.samples.count - 1];
    }
    rows->done += status == QUENCH_TASK_DONE;
    write_head(rows, task, &checkpoint.head, status);
    write_state(rows, task, &checkpoint.sections[QUENCH_SECTION_STATE]);
    int outcome = quench_archive_check(arrays, error);
    quench_checkpoint_free(&checkpoint);
    return outcome;
}

/* From what the finished replicas ended with. */
static void write_maps(struct rows *rows, size_t point)
{
    const struct quench_layout *layout = rows->layout;
    for (size_t k = 0; k < layout->count; k++) {
        const struct quench_dataset *map = &layout->datasets[k];
        const struct quench_map_recipe *recipe = &map->recipe;
        if (recipe->rule == QUENCH_NO_MAP)
            continue;
        struct quench_statistic found = quench_map_combine(
            recipe->rule, rows->finals + recipe->source * layout->replicas,
            recipe->has_partner ? rows->finals + recipe->partner * layout->replicas : NULL,
            rows->done);
        *quench_writer_row(rows->writer, map, point) = quench_statistic_part(&found, recipe->part);
    }
}

static void write_facts(struct rows *rows, size_t index)
{
    const struct quench_point *point = &rows->session->grid.manifest.points[index];
    const struct quench_instants *samples = &rows->timetable.samples;
    const struct quench_instants *frames = &rows->timetable.frames;
    double *time = row_named(rows, "time", index), *sweeps = row_named(rows, "sweeps", index);
    for (size_t k = 0; k < samples->count; k++) {
        time[k] = samples->at[k].time;
        sweeps[k] = samples->at[k].sweeps;
    }
    if (quench_layout_find(rows->layout, "frame_time")) {
        time = row_named(rows, "frame_time", index);
        for (size_t k = 0; k < frames->count; k++)
            time[k] = frames->at[k].time;
    }
    *row_named(rows, "end_time", index) = point->end;
    *row_named(rows, "replica_count", index) = (double)point->replicas;
    *row_named(rows, "replicas_done", index) = (double)rows->done;
    *row_named(rows, "particle_count", index) = (double)point->particles;
    *row_named(rows, "bond_distance", index) = point->bond;
    *row_named(rows, "guessed_seconds", index) = point->cost;
}

static int write_point(struct rows *rows, size_t point, struct quench_error *error)
{
    struct quench_tasks *grid = &rows->session->grid;
    struct quench_setup setup;
    int status = quench_tasks_setup(grid, point, &setup, error);
    if (status == QUENCH_OK)
        status = quench_timetable_make(&rows->timetable, &setup, &grid->manifest, error);
    static const char *const stated[][2] = {{"reduced_b2", "system.reduced_b2"},
                                            {"temperature", "system.temperature"}};
    for (size_t k = 0; k < 2 && status == QUENCH_OK; k++)
        if (quench_layout_find(rows->layout, stated[k][0]))
            *row_named(rows, stated[k][0], point) =
                quench_number(&setup.system.settings, stated[k][1]);
    quench_setup_free(&setup);
    QUENCH_TRY(status);
    rows->done = 0;
    for (size_t replica = 0; replica < grid->replicas; replica++)
        QUENCH_TRY(write_task(rows, point * grid->replicas + replica, error));
    write_maps(rows, point);
    write_facts(rows, point);
    return QUENCH_OK;
}

int quench_rows_write(struct quench_session *session, struct quench_writer *writer, size_t rank,
                      size_t ranks, struct quench_error *error)
{
    const struct quench_tasks *grid = &session->grid;
    size_t first = grid->manifest.count * rank / ranks;
    size_t last = grid->manifest.count * (rank + 1) / ranks;
    struct rows rows = {.session = session, .layout = &grid->layout, .writer = writer};
    QUENCH_TRY(quench_new(rows.finals, grid->layout.count * grid->replicas, error));
    for (size_t task = 0; task < first * grid->replicas; task++)
        rows.state_offset += quench_state_room(session, task);
    int status = QUENCH_OK;
    for (size_t point = first; point < last && status == QUENCH_OK; point++) {
        quench_heartbeat_beat(&session->lock.heartbeat);
        status = write_point(&rows, point, error);
    }
    quench_timetable_free(&rows.timetable);
    free(rows.finals);
    return status;
}
