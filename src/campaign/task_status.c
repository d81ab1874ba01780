#include "campaign/task_status.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "store/lock.h"
#include "store/parameters.h"
#include "store/result.h"
#include "store/work.h"

enum { STATUS, TIME, MOVES, SECONDS, ANALYSIS, COLUMNS };

struct stock {
    struct quench_paths paths;
    struct quench_work work;
    struct quench_checkpoint_index index;
    struct quench_manifest filed; /* the result file's */
    struct quench_result *result;
    double *columns[COLUMNS];          /* the result file's */
    double guessed_done, guessed_left; /* the latter of points that have not begun */
};

static int read_stock(struct stock *stock, struct quench_error *error)
{
    static const char *const names[] = {"status", "time_reached", "moves", "seconds",
                                        "analysis_seconds"};
    QUENCH_TRY(quench_work_load(&stock->paths, &stock->work, error));
    bool has_result = true;
    if (stock->work.manifest.count > 0)
        QUENCH_TRY(quench_work_find_result(&stock->paths, &has_result, error));
    if (!has_result)
        return QUENCH_OK;
    QUENCH_TRY(quench_result_open(stock->paths.result, &stock->result, error));
    QUENCH_TRY(quench_result_manifest(stock->result, &stock->filed, error));
    for (int k = 0; k < COLUMNS; k++) {
        size_t count;
        QUENCH_TRY(
            quench_result_read_all(stock->result, names[k], &stock->columns[k], &count, error));
        if (count != stock->result->points * stock->result->replicas)
            return quench_refuse(error, "", "%s: %s does not fit the axes", stock->paths.result,
                                 names[k]);
    }
    return QUENCH_OK;
}

/* Leaves the head as it is unless the result file has the task. */
static void read_filed(const struct stock *stock, struct quench_key key, size_t replica,
                       struct quench_head *head)
{
    const struct quench_point *point = quench_manifest_find(&stock->filed, key);
    if (!point || replica >= point->replicas)
        return;
    size_t row = point->twin * stock->result->replicas + replica;
    *head = (struct quench_head){
        .status = (int32_t)fmin(fmax(stock->columns[STATUS][row], 0), QUENCH_TASK_FAILED),
        .run_digest = point->run_digest,
        .moves = (uint64_t)fmax(stock->columns[MOVES][row], 0),
        .time = fmax(stock->columns[TIME][row], 0),
        .seconds = fmax(stock->columns[SECONDS][row], 0),
        .analysis_seconds = fmax(stock->columns[ANALYSIS][row], 0),
    };
    char *message = NULL;
    struct quench_error ignored;
    if (head->status == QUENCH_TASK_FAILED &&
        quench_result_read_texts(stock->result, "failure", row, 1, &message, &ignored) == QUENCH_OK)
        quench_append(head->message, sizeof head->message, "%s", message);
    free(message);
}

static void tell(const struct quench_point *point, size_t replica, const char *message, char *text,
                 size_t size)
{
    const char *cursor = point->parameters;
    for (struct quench_resolved entry; quench_parameters_next(&cursor, &entry);)
        quench_append(text, size / 4, "%.*s=%.*s, ", entry.key_size, entry.key, entry.value_size,
                      entry.value);
    quench_append(text, size, "replica %zu: %s", replica, message);
}

/* The checkpoint of the last job's length, or else of the length that it goes on from. */
static int find_head(struct stock *stock, const struct quench_point *point, size_t replica,
                     struct quench_checkpoint *checkpoint, struct quench_error *error)
{
    const struct quench_history *history = &stock->work.history;
    *checkpoint = (struct quench_checkpoint){0};
    for (int32_t length = history->count ? history->current : QUENCH_NO_LENGTH;
         length != QUENCH_NO_LENGTH && checkpoint->integrity == QUENCH_ABSENT;
         length = history->lengths[length].parent) {
        struct quench_checkpoint_name name = {point->key, replica, history->lengths[length].name};
        QUENCH_TRY(quench_checkpoint_find(&stock->index, name, true, checkpoint, error));
        quench_checkpoint_free(checkpoint);
    }
    return QUENCH_OK;
}

/* A rate mostly ends well within its budget, and only its finished replicas can tell where. */
struct precedent {
    double done, seconds;
};

static int count_point(struct stock *stock, const struct quench_point *point, bool is_rate,
                       struct quench_status_report *report, struct quench_error *error)
{
    double done = 0, seconds = 0; /* in whole replicas, and for those */
    struct precedent finished = {0};
    for (size_t replica = 0; replica < point->replicas; replica++) {
        struct quench_checkpoint checkpoint;
        struct quench_head *head = &checkpoint.head, filed = {0};
        QUENCH_TRY(find_head(stock, point, replica, &checkpoint, error));
        report->damaged +=
            checkpoint.integrity == QUENCH_DAMAGED || checkpoint.integrity == QUENCH_FELL_BACK;
        read_filed(stock, point->key, replica, &filed);
        report->done_in_result += quench_head_status(&filed, point->run_digest) == QUENCH_TASK_DONE;
        if (head->status == QUENCH_TASK_PENDING ||
            (filed.time > head->time && filed.run_digest == point->run_digest))
            head = &filed;
        enum quench_task_status status = quench_head_status(head, point->run_digest);
        size_t before = report->counts[status % 4]++;
        if (status == QUENCH_TASK_FAILED && before < QUENCH_FAILURES_TOLD)
            tell(point, replica, head->message, report->failures[before],
                 sizeof report->failures[before]);
        if (status == QUENCH_TASK_PARTIAL && head->message[0] &&
            report->noted < QUENCH_FAILURES_TOLD)
            tell(point, replica, head->message, report->notes[report->noted++],
                 sizeof *report->notes);
        if (status == QUENCH_TASK_DONE && is_rate) {
            finished.done++;
            finished.seconds += head->seconds + head->analysis_seconds;
        }
        done += status == QUENCH_TASK_DONE && !is_rate ? 1 : fmin(head->time / point->end, 1);
        seconds += head->seconds + head->analysis_seconds;
        report->moves += (double)head->moves;
    }
    double left = (double)point->replicas - done;
    report->tasks += point->replicas;
    report->seconds += seconds;
    stock->guessed_done += done * point->cost;
    report->unpriced += is_rate && finished.done == 0 ? point->replicas : 0;
    double due =
        ((double)point->replicas - finished.done) * finished.seconds / fmax(finished.done, 1);
    if (finished.done > 0)
        report->seconds_left += fmax(due - (seconds - finished.seconds), 0.1 * due);
    else if (done > 0)
        report->seconds_left += left * seconds / done;
    else
        stock->guessed_left += left * point->cost;
    return QUENCH_OK;
}

static bool has_rate(const struct quench_manifest *manifest, const struct quench_point *point)
{
    return !isnan(quench_parameters_number(manifest->parameters, "rate.target")) ||
           !isnan(quench_parameters_number(point->parameters, "rate.target"));
}

int quench_status_report_take(const char *output, struct quench_status_report *report,
                              struct quench_error *error)
{
    struct stock stock = {0};
    memset(report, 0, sizeof *report);
    QUENCH_TRY(quench_paths_make(&stock.paths, output, error));
    stock.index.work = stock.paths.work;
    report->is_running = quench_lock_is_busy(stock.paths.work);
    int status = read_stock(&stock, error);
    const struct quench_manifest *manifest =
        stock.work.manifest.count > 0 ? &stock.work.manifest : &stock.filed;
    for (size_t p = 0; p < manifest->count && status == QUENCH_OK; p++)
        if (manifest->points[p].twin == p)
            status = count_point(&stock, &manifest->points[p],
                                 has_rate(manifest, &manifest->points[p]), report, error);
    report->has_result = stock.result != NULL;
    if (stock.guessed_left > 0)
        report->seconds_left += stock.guessed_done > 0
                                    ? stock.guessed_left * report->seconds / stock.guessed_done
                                    : NAN;
    for (int k = 0; k < COLUMNS; k++)
        free(stock.columns[k]);
    quench_result_close(stock.result);
    quench_work_free(&stock.work);
    quench_checkpoint_index_free(&stock.index);
    quench_manifest_free(&stock.filed);
    return status;
}
