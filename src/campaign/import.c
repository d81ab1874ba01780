/* Turning the tasks of a result file back into checkpoints, so that the file alone can go on. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "campaign/session.h"
#include "core/memory.h"
#include "store/result.h"

enum { BLOCK_VALUES = 1 << 14 };

/* A dataset of the file, read a block of tasks at a time. */
struct column {
    const struct quench_dataset *dataset;
    size_t shape[3], width;
    size_t first, count, capacity; /* in tasks */
    double *values;
};

struct importer {
    struct quench_session *session;
    struct quench_result *result;
    struct quench_manifest manifest;
    struct column *columns;
    size_t count;
    bool *is_own; /* for each task of the grid */
    int status;
    struct quench_error *error;
};

static int open_column(struct importer *importer, const struct quench_dataset *dataset)
{
    const struct quench_result *result = importer->result;
    struct quench_shape shape;
    QUENCH_TRY(quench_result_shape(result, dataset->name, &shape, importer->error));
    struct column *column = &importer->columns[importer->count++];
    *column = (struct column){.dataset = dataset, .width = 1};
    size_t at = result->axis_count + 1;
    for (int k = 0; k < 3; k++) {
        column->shape[k] = dataset->scales[k] < 0 ? 1 : shape.lengths[at++];
        column->width *= column->shape[k];
    }
    if (at != shape.rank || column->width == 0)
        return quench_refuse(importer->error, "", "%s: %s has other dimensions than this job's",
                             result->path, dataset->name);
    column->capacity = BLOCK_VALUES / column->width + 1;
    column->values = quench_allocate(column->capacity * column->width, sizeof *column->values);
    return column->values ? QUENCH_OK : quench_out_of_memory(importer->error);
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
                quench_result_read(result, column->dataset->name, row * column->width,
                                   column->count * column->width, column->values, importer->error);
    }
    return column->values + (row - column->first) * column->width;
}

/* A number of the task's bookkeeping; 0 where the file has none. */
static double number_of(struct importer *importer, const char *name, size_t row)
{
    for (size_t k = 0; k < importer->count; k++)
        if (strcmp(importer->columns[k].dataset->name, name) == 0)
            return fmax(*row_of(importer, &importer->columns[k], row), 0);
    return 0;
}

/* Leaves the state empty if it is missing or damaged: what was measured is still good. */
static void read_state(struct importer *importer, size_t row, struct quench_archive *state)
{
    size_t size = (size_t)number_of(importer, "state_size", row);
    size_t offset = (size_t)number_of(importer, "state_offset", row);
    uint64_t checksum;
    struct quench_error ignored;
    if (size <= sizeof checksum)
        return;
    if (!(state->bytes = malloc(size))) {
        importer->status = quench_out_of_memory(importer->error);
        return;
    }
    if (quench_result_state(importer->result, offset, size, state->bytes, &ignored) != QUENCH_OK)
        return;
    size -= sizeof checksum;
    memcpy(&checksum, state->bytes + size, sizeof checksum);
    state->size = checksum == quench_checksum(state->bytes, size) ? size : 0;
}

static bool import_task(struct importer *importer, size_t row, size_t task, struct quench_head head)
{
    const struct quench_session *session = importer->session;
    struct quench_checkpoint checkpoint = {.head = head};
    struct quench_archive *arrays = &checkpoint.sections[QUENCH_SECTION_OUTPUTS];
    read_state(importer, row, &checkpoint.sections[QUENCH_SECTION_STATE]);
    for (size_t k = 0; k < importer->count; k++) {
        struct column *column = &importer->columns[k];
        if (column->dataset->role == QUENCH_ROLE_OUTPUT)
            quench_array_save(arrays, column->dataset->name, column->shape,
                              row_of(importer, column, row));
    }
    char path[QUENCH_PATH_SIZE], name[512];
    bool is_dead_end = checkpoint.sections[QUENCH_SECTION_STATE].size == 0 &&
                       quench_head_status(&head, quench_session_point(session, task)->run_digest) !=
                           QUENCH_TASK_DONE;
    bool is_taken = !is_dead_end || session->standings[task].state_size == 0;
    if (is_dead_end && is_taken) {
        quench_tasks_describe(&session->grid, task, name, sizeof name);
        quench_session_notice(session, "%s: its state in %s is missing or damaged; restarting it",
                              name, importer->result->path);
    }
    if (importer->status == QUENCH_OK)
        importer->status = quench_archive_check(arrays, importer->error);
    if (importer->status == QUENCH_OK && is_taken)
        importer->status = quench_checkpoint_write(quench_session_path(session, task, path),
                                                   &checkpoint, importer->error);
    quench_checkpoint_free(&checkpoint);
    return is_taken;
}

static bool consider(struct importer *importer, size_t row)
{
    const struct quench_tasks *grid = &importer->session->grid;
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
    const struct quench_standing *standing = &importer->session->standings[task];
    bool is_done = quench_head_status(&head, point->run_digest) == QUENCH_TASK_DONE;
    if (!importer->is_own[task] || standing->status == QUENCH_TASK_DONE ||
        !(is_done || head.time > standing->time))
        return false;
    return import_task(importer, row, task, head);
}

static int import_share(struct importer *importer, const char *path, double *imported)
{
    const struct quench_session *session = importer->session;
    const struct quench_layout *layout = &session->grid.layout;
    struct quench_error *error = importer->error;
    QUENCH_TRY(quench_result_open(path, &importer->result, error));
    QUENCH_TRY(quench_result_manifest(importer->result, &importer->manifest, error));
    importer->columns = quench_allocate(layout->count, sizeof *importer->columns);
    importer->is_own = quench_allocate(session->grid.tasks, sizeof *importer->is_own);
    if (!importer->columns || !importer->is_own)
        return quench_out_of_memory(error);
    for (size_t k = 0; k < session->own.count; k++)
        importer->is_own[session->own.items[k].task] = true;
    for (size_t k = 0; k < layout->count; k++)
        if (layout->datasets[k].role != QUENCH_ROLE_POINT &&
            quench_result_has(importer->result, layout->datasets[k].name))
            QUENCH_TRY(open_column(importer, &layout->datasets[k]));
    size_t rows = importer->result->points * importer->result->replicas;
    size_t rank = (size_t)session->world->rank, ranks = (size_t)session->world->size;
    for (size_t row = rows * rank / ranks; row < rows * (rank + 1) / ranks; row++) {
        *imported += consider(importer, row);
        QUENCH_TRY(importer->status);
    }
    return QUENCH_OK;
}

int quench_session_import(struct quench_session *session, const char *path, size_t *imported,
                          struct quench_error *error)
{
    struct importer importer = {.session = session, .error = error};
    double count = 0;
    int status = import_share(&importer, path, &count);
    for (size_t k = 0; k < importer.count; k++)
        free(importer.columns[k].values);
    free(importer.columns);
    free(importer.is_own);
    quench_manifest_free(&importer.manifest);
    quench_result_close(importer.result);
    QUENCH_TRY(quench_communicator_agree(session->world, status, error));
    quench_communicator_sum(session->world, &count, 1);
    *imported = (size_t)count;
    return QUENCH_OK;
}
