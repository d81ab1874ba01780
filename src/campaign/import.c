/* Turning the tasks of a result file back into checkpoints, so that the file alone can go on. */
#include "campaign/session_steps.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "store/result.h"
#include "trajectory/timetable.h"

enum { BLOCK_VALUES = 1 << 14 };

/* A dataset of the file, read a block of tasks at a time. */
struct column {
    const char *name;
    bool is_output; /* and no number of the bookkeeping */
    size_t shape[3], width;
    size_t first, count, capacity; /* in tasks */
    double *values;
};

struct importer {
    struct quench_session *session;
    const struct quench_result *result;
    int32_t length; /* the file's, in the history */
    struct quench_checkpoint_index index;
    bool is_foreign;
    double imported;
    struct quench_manifest manifest;
    struct column *columns;
    size_t count;
    bool *is_own; /* for each task of the grid */
    int status;
    struct quench_error *error;
};

/* By the file's datasets and not the job's, which may lack a measure that the file has. */
static int open_column(struct importer *importer, const char *name)
{
    const struct quench_result *result = importer->result;
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, name, &shape, importer->error));
    size_t at = result->axis_count + 1;
    if (shape.is_text || shape.rank < at || strcmp(shape.dimensions[at - 1], "replica") != 0 ||
        strcmp(name, "replica") == 0)
        return QUENCH_OK;
    const struct quench_dataset *known = quench_layout_find(&importer->session->grid.layout, name);
    struct column *column = &importer->columns[importer->count++];
    *column = (struct column){
        .name = name, .is_output = !known || known->role == QUENCH_ROLE_OUTPUT, .width = 1};
    bool is_series = at < shape.rank && (strcmp(shape.dimensions[at], "sample") == 0 ||
                                         strcmp(shape.dimensions[at], "frame") == 0);
    for (int k = 0; k < 3; k++) {
        column->shape[k] = at < shape.rank && (k > 0 || is_series) ? shape.lengths[at++] : 1;
        column->width *= column->shape[k];
    }
    if (at != shape.rank || column->width == 0)
        return quench_refuse(importer->error, "", "%s: %s has unexpected dimensions", result->path,
                             name);
    column->capacity = BLOCK_VALUES / column->width + 1;
    return quench_new(column->values, column->capacity * column->width, importer->error);
}

static double *row_of(struct importer *importer, struct column *column, size_t row)
{
    const struct quench_result *result = importer->result;
    if (row < column->first || row >= column->first + column->count) {
        size_t left = result->points * result->replicas - row;
        column->first = row;
        column->count = left < column->capacity ? left : column->capacity;
        if (importer->status == QUENCH_OK)
            importer->status =
                quench_result_read(result, column->name, row * column->width,
                                   column->count * column->width, column->values, importer->error);
    }
    return column->values + (row - column->first) * column->width;
}

/* A number of the task's bookkeeping; 0 where the file has none. */
static double number_of(struct importer *importer, const char *name, size_t row)
{
    for (size_t k = 0; k < importer->count; k++)
        if (strcmp(importer->columns[k].name, name) == 0)
            return fmax(*row_of(importer, &importer->columns[k], row), 0);
    return 0;
}

/* Leaves the state empty if it is missing or damaged: what was measured is still good. */
static void read_state(struct importer *importer, size_t row, struct quench_archive *state)
{
    size_t size = (size_t)number_of(importer, "state_size", row);
    size_t offset = (size_t)number_of(importer, "state_offset", row);
    uint64_t checksum;
    struct quench_error error;
    if (size <= sizeof checksum)
        return;
    if (!(state->bytes = malloc(size))) {
        importer->status = quench_out_of_memory(importer->error);
        return;
    }
    int status = quench_result_state(importer->result, offset, size, state->bytes, &error);
    if (status == QUENCH_FAILED) {
        importer->status = status;
        *importer->error = error;
    }
    if (status != QUENCH_OK)
        return;
    size -= sizeof checksum;
    memcpy(&checksum, state->bytes + size, sizeof checksum);
    state->size = checksum == quench_checksum(state->bytes, size) ? size : 0;
}

static bool import_task(struct importer *importer, size_t row, size_t task, struct quench_head head,
                        bool has_state)
{
    const struct quench_session *session = importer->session;
    struct quench_checkpoint checkpoint = {.head = head};
    struct quench_archive *arrays = &checkpoint.sections[QUENCH_SECTION_OUTPUTS];
    read_state(importer, row, &checkpoint.sections[QUENCH_SECTION_STATE]);
    for (size_t k = 0; k < importer->count; k++) {
        struct column *column = &importer->columns[k];
        if (column->is_output)
            quench_array_save(arrays, column->name, column->shape, row_of(importer, column, row));
    }
    char path[QUENCH_PATH_SIZE], name[512];
    bool is_dead_end = checkpoint.sections[QUENCH_SECTION_STATE].size == 0 &&
                       quench_head_status(&head, quench_session_point(session, task)->run_digest) !=
                           QUENCH_TASK_DONE;
    bool is_taken = !is_dead_end || !has_state;
    /* A task that was cut has no state, and needs none to go back to the longer run. */
    if (is_dead_end && is_taken && importer->status == QUENCH_OK &&
        (head.status != QUENCH_TASK_DONE || number_of(importer, "state_size", row) > 0 ||
         importer->length <= session->work->history.current)) {
        quench_tasks_describe(&session->grid, task, name, sizeof name);
        quench_session_notice(session, "%s: its state in %s is missing or damaged; restarting it",
                              name, importer->result->path);
    }
    if (importer->status == QUENCH_OK)
        importer->status = quench_archive_check(arrays, importer->error);
    quench_checkpoint_path(path, session->paths.work,
                           quench_session_name(session, task, importer->length));
    if (importer->status == QUENCH_OK && is_taken)
        importer->status = quench_checkpoint_write(path, &checkpoint, importer->error);
    quench_checkpoint_free(&checkpoint);
    return is_taken;
}

/* A plan cannot import a task, so it notes what the survey would then find. */
static void foresee(struct importer *importer, size_t row, size_t task, struct quench_head head)
{
    struct quench_session *session = importer->session;
    const struct quench_history *history = &session->work->history;
    const struct quench_point *point = quench_session_point(session, task);
    struct quench_checkpoint checkpoint = {.head = head};
    checkpoint.sections[QUENCH_SECTION_STATE].size = (size_t)number_of(importer, "state_size", row);
    if (!quench_is_later(point->end, head.time)) {
        checkpoint.head.status = QUENCH_TASK_DONE;
        checkpoint.head.run_digest = point->run_digest;
    }
    if (head.time > session->standings[task].time &&
        (importer->is_foreign ||
         quench_history_in_line(history, importer->length, history->current)))
        quench_session_note(session, task, history->current, &checkpoint);
}

/* What the work folder has of a task at the file's length. */
static struct quench_standing find_stored(struct importer *importer, size_t task, uint64_t digest)
{
    const struct quench_session *session = importer->session;
    if (!importer->is_foreign && importer->length == session->work->history.current &&
        session->lengths[task] == importer->length)
        return session->standings[task];
    struct quench_checkpoint checkpoint = {0};
    if (importer->status == QUENCH_OK)
        importer->status = quench_checkpoint_find(
            &importer->index, quench_session_name(session, task, importer->length), false,
            &checkpoint, importer->error);
    struct quench_standing standing = {.status = quench_head_status(&checkpoint.head, digest),
                                       .time = checkpoint.head.time,
                                       .state_size =
                                           (double)checkpoint.sections[QUENCH_SECTION_STATE].size};
    quench_checkpoint_free(&checkpoint);
    return standing;
}

static bool consider(struct importer *importer, size_t row)
{
    const struct quench_session *session = importer->session;
    const struct quench_tasks *grid = &session->grid;
    size_t index = row / importer->result->replicas, replica = row % importer->result->replicas;
    const struct quench_point *stored = &importer->manifest.points[index];
    const struct quench_point *point = quench_manifest_find(&grid->manifest, stored->key);
    if (!point || stored->twin != index || replica >= point->replicas)
        return false;
    size_t task = point->twin * grid->replicas + replica;
    double status = number_of(importer, "status", row);
    const struct quench_head head = {
        .status = status == QUENCH_TASK_DONE ? QUENCH_TASK_DONE : QUENCH_TASK_PARTIAL,
        .run_digest = stored->run_digest,
        .moves = (uint64_t)number_of(importer, "moves", row),
        .time = number_of(importer, "time_reached", row),
        .seconds = number_of(importer, "seconds", row),
        .analysis_seconds = number_of(importer, "analysis_seconds", row),
    };
    if (!importer->is_own[task] || status == QUENCH_TASK_PENDING)
        return false;
    if (session->purpose == QUENCH_PLANNING) {
        foresee(importer, row, task, head);
        return false;
    }
    /* The own file is about to be replaced, so what it has of another length must be kept. */
    bool is_current = importer->length == session->work->history.current;
    if (session->standings[task].status == QUENCH_TASK_DONE && (is_current || importer->is_foreign))
        return false;
    uint64_t digest = is_current ? point->run_digest : stored->run_digest;
    struct quench_standing standing = find_stored(importer, task, digest);
    bool is_done = quench_head_status(&head, digest) == QUENCH_TASK_DONE;
    return standing.status != QUENCH_TASK_DONE && (is_done || head.time > standing.time) &&
           import_task(importer, row, task, head, standing.state_size > 0);
}

static int import_share(struct importer *importer)
{
    const struct quench_session *session = importer->session;
    const struct quench_result *result = importer->result;
    struct quench_error *error = importer->error;
    QUENCH_TRY(quench_result_manifest(result, &importer->manifest, error));
    /* A file whose length is not in the history has nothing in common with the job. */
    struct quench_history *history = &session->work->history;
    int32_t known = history->count;
    importer->length = quench_history_add_all(history, &importer->manifest);
    history->count = known;
    if (importer->length == QUENCH_NO_LENGTH || importer->length >= known ||
        (importer->length == history->current &&
         session->counts[QUENCH_TASK_DONE] == session->own.count))
        return QUENCH_OK;
    QUENCH_TRY(quench_new(importer->columns, result->name_count, error));
    QUENCH_TRY(quench_new(importer->is_own, session->grid.tasks, error));
    for (size_t k = 0; k < session->own.count; k++)
        importer->is_own[session->own.items[k].task] = true;
    for (size_t k = 0; k < result->name_count; k++)
        QUENCH_TRY(open_column(importer, result->names[k]));
    size_t rows = result->points * result->replicas;
    size_t rank = (size_t)session->world->rank, ranks = (size_t)session->world->size;
    for (size_t row = rows * rank / ranks; row < rows * (rank + 1) / ranks; row++) {
        importer->imported += consider(importer, row) && importer->status == QUENCH_OK;
        QUENCH_TRY(importer->status);
    }
    return QUENCH_OK;
}

static int import_file(void *context, const struct quench_result *result,
                       struct quench_error *error)
{
    struct importer *first = context, importer = *first; /* each try begins afresh */
    importer.result = result;
    importer.imported = 0;
    importer.error = error;
    int status = import_share(&importer);
    first->imported = fmax(first->imported, importer.imported);
    for (size_t k = 0; k < importer.count; k++)
        free(importer.columns[k].values);
    free(importer.columns);
    free(importer.is_own);
    quench_checkpoint_index_free(&importer.index);
    quench_manifest_free(&importer.manifest);
    return status;
}

int quench_session_import(struct quench_session *session, const char *path, size_t *imported,
                          struct quench_error *error)
{
    struct importer importer = {.session = session,
                                .index = {.work = session->paths.work},
                                .is_foreign = strcmp(path, session->paths.result) != 0};
    int status = quench_result_use(path, import_file, &importer, error);
    QUENCH_TRY(quench_communicator_agree(session->world, status, error));
    quench_communicator_sum(session->world, &importer.imported, 1);
    *imported = (size_t)importer.imported;
    return QUENCH_OK;
}
