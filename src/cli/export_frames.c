/* The frame side of `quench export`: one trajectory's frames, with each particle's labels. */
#include "cli/export_request.h"

#include <stdio.h>

#include "analysis/film.h"
#include "analysis/frame_analysis.h"
#include "core/error.h"
#include "store/checkpoint.h"

struct frame_export {
    struct quench_film film;
    struct quench_graph bonds;
    struct quench_labels labels;
    struct quench_frame_writer *writer;
    size_t written;
};

static int add_frame(struct frame_export *own, size_t index, bool in_sequence,
                     struct quench_error *error)
{
    const struct quench_frame *frame;
    double time;
    QUENCH_TRY(quench_film_frame(&own->film, index, in_sequence, &frame, &time, error));
    if (!frame)
        return QUENCH_OK;
    QUENCH_TRY(quench_film_bonds(&own->film, frame, &own->bonds, error));
    QUENCH_TRY(quench_labels_find(&own->labels, frame, &own->bonds, NULL, error));
    struct quench_frame_notes notes = quench_notes_of(&own->labels);
    notes.has_time = true;
    notes.time = time;
    own->written++;
    return quench_frame_writer_add(own->writer, frame, &notes, error);
}

static int refuse_absent(const struct quench_film *film, struct quench_error *error)
{
    if (film->status == QUENCH_TASK_DONE && !film->has_last)
        return quench_refuse(error, "",
                             "%s has no last frame, because it was cut from a longer run; run the "
                             "longer job for its last frame, or store frames with run.frames",
                             film->name);
    return quench_refuse(error, "", "%s %s; see `quench status %s`", film->name,
                         film->status == QUENCH_TASK_FAILED ? "failed before that frame"
                                                            : "has not run that far",
                         film->result->path);
}

static void remark(const struct quench_film *film)
{
    if (film->status != QUENCH_TASK_DONE)
        fprintf(stderr, "quench: %s %s; its frames end at time %g\n", film->name,
                film->status == QUENCH_TASK_FAILED ? "failed" : "is unfinished",
                film->time_reached);
    else if (!film->has_last)
        fprintf(stderr,
                "quench: %s was cut from a longer run, and has only the frames that run.frames "
                "stored\n",
                film->name);
    if (film->boxes[1].box[0] > 0 && !film->is_second_box)
        fprintf(stderr, "quench: wrote the denser of two boxes; --second-box gives the other\n");
}

static int write_film(struct frame_export *own, const struct quench_export *export,
                      struct quench_error *error)
{
    const struct quench_film *film = &own->film;
    QUENCH_TRY(quench_film_open(&own->film, export->result, export->point, export->replica,
                                quench_option(export->arguments, "second-box", 0) != NULL, error));
    QUENCH_TRY(quench_frame_writer_open(export->output, &own->writer, error));
    if (export->frame != QUENCH_EVERY_FRAME)
        QUENCH_TRY(add_frame(own, export->frame, false, error));
    else if (quench_holds_one_frame(export->output))
        QUENCH_TRY(add_frame(own, film->kept, false, error));
    else
        for (size_t index = 0; index <= film->kept; index++)
            QUENCH_TRY(add_frame(own, index, true, error));
    if (own->written == 0)
        return refuse_absent(film, error);
    QUENCH_TRY(quench_frame_writer_finish(own->writer, error));
    remark(film);
    return QUENCH_OK;
}

int quench_export_frames(const struct quench_export *export, struct quench_error *error)
{
    struct frame_export own = {0};
    int status = write_film(&own, export, error);
    quench_frame_writer_close(own.writer);
    quench_labels_free(&own.labels);
    quench_graph_free(&own.bonds);
    quench_film_close(&own.film);
    return status;
}
