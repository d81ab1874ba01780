/* One trajectory's frames, with each particle's class and cluster. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/export.h"
#include "core/error.h"
#include "core/text.h"
#include "model/capsid.h"
#include "observe/labels.h"
#include "store/checkpoint.h"
#include "store/formats/frame_writer.h"
#include "store/parameters.h"

struct film {
    const struct quench_result *result;
    size_t point, replica, kept; /* kept: frames besides the last */
    char name[300];
    double status, bond, time_reached;
    bool wants_second_box;
    struct quench_frame boxes[2];
    struct quench_graph bonds;
    struct quench_labels labels;
    struct quench_frame_writer *writer;
    size_t written;
};

static int find_point(const struct quench_export *export, size_t *point, struct quench_error *error)
{
    const struct quench_result *result = export->result;
    size_t count = 0;
    for (size_t p = 0; p < result->points; p++)
        if (export->is_chosen[p] && count++ == 0)
            *point = p;
    if (count == 1)
        return QUENCH_OK;
    char example[400] = "", number[QUENCH_NUMBER_SIZE];
    for (size_t a = 0; a < result->axis_count; a++) {
        const struct quench_axis *axis = &result->axes[a];
        size_t k = quench_result_index(result, *point, a);
        quench_append(example, sizeof example, "%s%s=%s", a ? "," : "", axis->name,
                      axis->labels && axis->key[0]
                          ? axis->labels[k]
                          : quench_format_number(axis->numbers[k], number));
    }
    return quench_refuse(
        error, "", "a frame file holds one point, and %zu are chosen; name one, as in --at %s",
        count, example);
}

static int describe(struct film *film, struct quench_error *error)
{
    const struct quench_result *result = film->result;
    size_t task = film->point * result->replicas + film->replica;
    struct quench_shape frames = {0};
    double replicas;
    quench_result_describe(result, film->point, film->name, sizeof film->name);
    quench_append(film->name, sizeof film->name, "%sreplica %zu", *film->name ? ", " : "",
                  film->replica);
    QUENCH_TRY(quench_result_read(result, "replica_count", film->point, 1, &replicas, error));
    QUENCH_TRY(quench_result_read(result, "status", task, 1, &film->status, error));
    QUENCH_TRY(quench_result_read(result, "time_reached", task, 1, &film->time_reached, error));
    QUENCH_TRY(quench_result_read(result, "bond_distance", film->point, 1, &film->bond, error));
    if (quench_result_has(result, "frame"))
        QUENCH_TRY(quench_result_shape(result, "frame", &frames, error));
    film->kept = frames.count;
    if ((double)film->replica >= replicas)
        return quench_refuse(error, "", "%s does not exist: that point has replicas 0 to %.0f",
                             film->name, replicas - 1);
    if (film->wants_second_box && !quench_result_has(result, "second_box"))
        return quench_refuse(error, "", "%s has no second box; leave out --second-box",
                             result->path);
    return QUENCH_OK;
}

static int find_bonds(struct film *film, const struct quench_frame *frame,
                      struct quench_error *error)
{
    char *parameters;
    QUENCH_TRY(quench_result_parameters(film->result, film->point, &parameters, error));
    const struct quench_capsid capsid = {quench_parameters_number(parameters, "model.binding"),
                                         quench_parameters_number(parameters, "model.theta_max")};
    double temperature = quench_parameters_number(parameters, "system.temperature");
    free(parameters);
    if (isnan(capsid.binding))
        return quench_graph_build(&film->bonds, frame, film->bond, error);
    struct quench_graph near = {0};
    int status = quench_graph_build(&near, frame, film->bond, error);
    /* A schedule has no one temperature, and gets the capsid's default. */
    if (status == QUENCH_OK)
        status = quench_capsid_bonds(&film->bonds, &near, frame, capsid,
                                     isnan(temperature) ? 1 : temperature, error);
    quench_graph_free(&near);
    return status;
}

/* Frame `kept` is the last. Skips a frame that the trajectory has not reached. */
static int add_frame(struct film *film, size_t index, bool is_alone, struct quench_error *error)
{
    const struct quench_result *result = film->result;
    struct quench_frame_notes notes = {.has_time = true, .time = film->time_reached};
    bool is_last = index == film->kept;
    if (!is_last)
        QUENCH_TRY(quench_result_read(result, "frame_time", film->point * film->kept + index, 1,
                                      &notes.time, error));
    if (!is_last && !is_alone && notes.time == film->time_reached)
        return QUENCH_OK; /* the last frame is this one */
    QUENCH_TRY(quench_result_frame(result, film->point, film->replica,
                                   is_last ? QUENCH_LAST_FRAME : index, &film->boxes[0],
                                   &film->boxes[1], error));
    if (film->boxes[0].count + film->boxes[1].count == 0)
        return QUENCH_OK;
    const struct quench_frame *frame = &film->boxes[film->wants_second_box];
    QUENCH_TRY(find_bonds(film, frame, error));
    QUENCH_TRY(quench_labels_find(&film->labels, frame, &film->bonds, NULL, error));
    notes.structure = film->labels.structure;
    notes.cluster = film->labels.clusters.label;
    notes.phase = film->labels.phase;
    film->written++;
    return quench_frame_writer_add(film->writer, frame, &notes, error);
}

static int write_film(struct film *film, const struct quench_export *export,
                      struct quench_error *error)
{
    QUENCH_TRY(find_point(export, &film->point, error));
    QUENCH_TRY(describe(film, error));
    const char *which = quench_option(export->arguments, "frame", 0);
    size_t index = which ? film->kept : 0;
    if (which && !quench_same_word(which, "last"))
        QUENCH_TRY(quench_export_index(export->arguments, "frame", film->kept + 1, &index, error));
    QUENCH_TRY(quench_frame_writer_open(export->output, &film->writer, error));
    for (size_t end = which ? index : film->kept; index <= end; index++)
        QUENCH_TRY(add_frame(film, index, which != NULL, error));
    bool has_failed = film->status == QUENCH_TASK_FAILED;
    if (film->written == 0)
        return quench_refuse(error, "", "%s %s; see `quench status %s`", film->name,
                             has_failed ? "failed before that frame" : "has not run that far",
                             film->result->path);
    QUENCH_TRY(quench_frame_writer_finish(film->writer, error));
    if (film->status != QUENCH_TASK_DONE)
        fprintf(stderr, "quench: %s %s; its frames end at time %g\n", film->name,
                has_failed ? "failed" : "is unfinished", film->time_reached);
    if (film->boxes[1].box[0] > 0 && !film->wants_second_box)
        fprintf(stderr, "quench: wrote the denser of two boxes; --second-box gives the other\n");
    return QUENCH_OK;
}

int quench_export_frames(const struct quench_export *export, struct quench_error *error)
{
    struct film film = {
        .result = export->result,
        .replica = export->replica == QUENCH_EVERY_REPLICA ? 0 : export->replica,
        .wants_second_box = quench_option(export->arguments, "second-box", 0) != NULL,
    };
    int status = write_film(&film, export, error);
    quench_frame_writer_close(film.writer);
    quench_labels_free(&film.labels);
    quench_graph_free(&film.bonds);
    quench_frame_free(&film.boxes[0]);
    quench_frame_free(&film.boxes[1]);
    return status;
}
