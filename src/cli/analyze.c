/* quench analyze: the structural observables of outside frames, as CSV. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "job/registry.h"
#include "observe/labels.h"
#include "store/formats/frame_writer.h"
#include "store/formats/frames.h"

/* The analysis takes time as the square of this, and only a slip asks for more. */
enum { MOST_NEIGHBOURS = 1000 };

struct analysis {
    const char *path;
    struct quench_system system;
    struct quench_subject subject;
    struct quench_snapshot snapshot;
    struct quench_graph bonds;
    struct quench_record record;
    struct quench_labels labels;
    struct quench_frame_reader *reader;
    struct quench_frame_writer *writer;
    char *weights;
};

static const struct quench_option options[] = {
    {.name = "bond",
     .value = "R",
     .is_required = true,
     .help = "neighbours are at most R diameters apart; for a square well, 1 + lambda"},
    {.name = "signatures", .value = "LIST", .help = "more signatures to count, such as 433,8_12_8"},
    {.name = "laves-weights", .value = "FILE", .help = "weights from `quench train-laves`"},
    {.name = "annotate",
     .value = "FILE",
     .help =
         "also write the frames, with each particle's class and cluster, as .xyz, .gsd or .sph"},
    {0},
};

static int read_options(struct analysis *analysis, const struct quench_arguments *arguments,
                        struct quench_error *error)
{
    struct quench_settings *settings = &analysis->system.settings;
    double bond;
    if (quench_parse_number(quench_option(arguments, "bond", 0), &bond, error) != QUENCH_OK)
        return quench_error_prefix(error, "--bond: ");
    if (!(bond > 0 && bond <= 1e9))
        return quench_refuse(error, "", "--bond must be above 0 and at most 1e9, not %g", bond);
    analysis->system.potential =
        (struct quench_potential){.form = QUENCH_SMOOTH, .range = bond, .bond = bond};
    analysis->subject = (struct quench_subject){.system = &analysis->system, .time_unit = "1"};
    for (const struct quench_observer *const *observer = quench_observers; *observer; observer++)
        if ((*observer)->is_structural && (*observer)->parameters)
            QUENCH_TRY(quench_settings_declare(settings, (*observer)->parameters, error));
    const char *signatures = quench_option(arguments, "signatures", 0);
    if (signatures)
        quench_set_text(settings, "run.signatures", signatures);
    const char *weights = quench_option(arguments, "laves-weights", 0);
    if (weights) {
        QUENCH_TRY(quench_text_read(weights, 1 << 20, &analysis->weights, error));
        quench_set_text(settings, "run.laves_weights", weights);
        quench_settings_find(settings, "run.laves_weights")->content = analysis->weights;
    }
    return QUENCH_OK;
}

static bool count_down(void *context, uint32_t i, uint32_t j, double squared)
{
    (void)i, (void)j, (void)squared;
    size_t *left = context;
    return --*left > 0;
}

/* Across a side that all particles share a coordinate along, as in a flat frame, nothing meets. */
static int check_reach(const struct quench_frame *frame, double bond, struct quench_error *error)
{
    double widest = 0;
    bool is_spread[3] = {false};
    for (size_t i = 0; i < frame->count; i++) {
        widest = fmax(widest, frame->diameter[i]);
        for (int k = 0; k < 3; k++)
            is_spread[k] |= frame->position[i][k] != frame->position[0][k];
    }
    for (int k = 0; k < 3; k++)
        if (is_spread[k] && frame->box[k] < 2 * bond * widest)
            return quench_refuse(error, "",
                                 "the box is too small for --bond %g: its side along %c is %g, and "
                                 "must be twice the longest bond, %g. The bond is in diameters",
                                 bond, 'x' + k, frame->box[k], bond * widest);
    size_t left = frame->count * MOST_NEIGHBOURS / 2;
    if (frame->count > MOST_NEIGHBOURS)
        QUENCH_TRY(quench_pairs_visit(frame, bond, count_down, &left, error));
    if (left == 0)
        return quench_refuse(error, "",
                             "--bond %g gives over %d neighbours a particle, which is the limit; "
                             "check it and the frame's unit of length",
                             bond, MOST_NEIGHBOURS);
    return QUENCH_OK;
}

static bool takes_part(const struct analysis *analysis, const struct quench_observer *observer)
{
    return observer->is_structural && observer->applies(&analysis->subject);
}

/* Frames may differ in count, so each gets a record of its own. */
static int declare(struct analysis *analysis, struct quench_error *error)
{
    analysis->system.count = analysis->snapshot.frame.count;
    memcpy(analysis->system.box, analysis->snapshot.frame.box, sizeof analysis->system.box);
    quench_record_free(&analysis->record);
    for (const struct quench_observer *const *observer = quench_observers; *observer; observer++)
        if (takes_part(analysis, *observer))
            QUENCH_TRY((*observer)->declare(&analysis->subject, &analysis->record, error));
    return quench_record_allocate(&analysis->record, 1, error);
}

static int measure(struct analysis *analysis, struct quench_error *error)
{
    const struct quench_frame *frame = &analysis->snapshot.frame;
    struct quench_sample sample = {0, &analysis->snapshot, &analysis->bonds};
    QUENCH_TRY(check_reach(frame, analysis->system.potential.bond, error));
    QUENCH_TRY(quench_graph_build(&analysis->bonds, frame, analysis->system.potential.bond, error));
    for (const struct quench_observer *const *entry = quench_observers; *entry; entry++) {
        const struct quench_observer *observer = *entry;
        void *state = NULL;
        if (!takes_part(analysis, observer) || !observer->measure)
            continue;
        if (observer->create)
            QUENCH_TRY(observer->create(&analysis->subject, &state, error));
        int status =
            observer->measure(&analysis->subject, state, &sample, &analysis->record, error);
        if (observer->destroy)
            observer->destroy(state);
        QUENCH_TRY(status);
    }
    return QUENCH_OK;
}

/* The arrays that have the same length in every frame get a column for each entry. */
static bool is_spread_out(const struct quench_output *output)
{
    return !strcmp(output->name, "largest_clusters") || !strcmp(output->name, "n_b_histogram");
}

static void print_header(const struct quench_record *record)
{
    printf("frame,particles");
    for (size_t c = 0; c < record->count; c++) {
        const struct quench_output *output = &record->columns[c].output;
        if (output->is_series && !output->dimensions[0].name)
            printf(",%s", output->name);
    }
    for (size_t c = 0; c < record->count; c++) {
        const struct quench_output *output = &record->columns[c].output;
        for (size_t k = 0; k < record->columns[c].width && is_spread_out(output); k++)
            printf(",%s_%zu", output->name, (size_t)output->dimensions[0].first + k);
    }
    putchar('\n');
}

static void print_number(double number)
{
    char text[QUENCH_NUMBER_SIZE];
    if (isnan(number))
        printf(",nan");
    else if (number == floor(number))
        printf(",%.0f", number);
    else
        printf(",%s", quench_format_number(number, text));
}

static void print_row(const struct quench_record *record, size_t index, size_t particles)
{
    printf("%zu,%zu", index, particles);
    for (size_t c = 0; c < record->count; c++)
        if (record->columns[c].output.is_series && !record->columns[c].output.dimensions[0].name)
            print_number(record->columns[c].values[0]);
    for (size_t c = 0; c < record->count; c++) {
        const struct quench_column *column = &record->columns[c];
        for (size_t k = 0; k < column->width && is_spread_out(&column->output); k++)
            print_number(column->values[k]);
    }
    putchar('\n');
}

static int annotate(struct analysis *analysis, struct quench_error *error)
{
    const struct quench_frame *frame = &analysis->snapshot.frame;
    struct quench_labels *labels = &analysis->labels;
    QUENCH_TRY(
        quench_labels_find(labels, frame, &analysis->bonds, &analysis->system.settings, error));
    struct quench_frame_notes notes = {
        .structure = labels->structure, .cluster = labels->clusters.label, .phase = labels->phase};
    return quench_frame_writer_add(analysis->writer, frame, &notes, error);
}

/* Each row goes out at once, so that a pipe of frames can be watched. */
static int analyse_all(struct analysis *analysis, struct quench_error *error)
{
    struct quench_frame *frame = &analysis->snapshot.frame;
    for (size_t index = 0;; index++) {
        bool found;
        QUENCH_TRY(quench_frames_next(analysis->reader, frame, &found, error));
        if (!found)
            break;
        QUENCH_TRY(declare(analysis, error));
        if (measure(analysis, error) != QUENCH_OK)
            return quench_error_prefix(error, "%s, frame %zu: ", analysis->path, index);
        if (index == 0)
            print_header(&analysis->record);
        print_row(&analysis->record, index, frame->count);
        if (fflush(stdout) != 0)
            return quench_fail(error, "cannot write the table: %s", strerror(errno));
        if (analysis->writer)
            QUENCH_TRY(annotate(analysis, error));
    }
    return analysis->writer ? quench_frame_writer_finish(analysis->writer, error) : QUENCH_OK;
}

static int open_files(struct analysis *analysis, const struct quench_arguments *arguments,
                      struct quench_error *error)
{
    const char *path = quench_operand(arguments, 0),
               *copy = quench_option(arguments, "annotate", 0);
    analysis->path = strcmp(path, "-") == 0 ? "/dev/stdin" : path;
    QUENCH_TRY(quench_frames_open(analysis->path, &analysis->reader, error));
    quench_frames_allow_open_sides(analysis->reader, fmax(2, analysis->system.potential.bond));
    if (!copy)
        return QUENCH_OK;
    struct stat input, output;
    if (stat(analysis->path, &input) == 0 && stat(copy, &output) == 0 &&
        input.st_dev == output.st_dev && input.st_ino == output.st_ino)
        return quench_refuse(error, "", "--annotate would replace %s itself; name another file",
                             path);
    return quench_frame_writer_open(copy, &analysis->writer, error);
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct analysis *analysis = quench_allocate(1, sizeof *analysis);
    if (!analysis)
        return quench_out_of_memory(error);
    int status = read_options(analysis, arguments, error);
    if (status == QUENCH_OK)
        status = open_files(analysis, arguments, error);
    if (status == QUENCH_OK)
        status = analyse_all(analysis, error);
    quench_frames_close(analysis->reader);
    quench_frame_writer_close(analysis->writer);
    quench_labels_free(&analysis->labels);
    quench_record_free(&analysis->record);
    quench_graph_free(&analysis->bonds);
    quench_snapshot_free(&analysis->snapshot);
    free(analysis->weights);
    free(analysis);
    return status;
}

QUENCH_COMMAND(analyze) = {
    .name = "analyze",
    .operands = "FRAMES",
    .min_operands = 1,
    .max_operands = 1,
    .summary = "print the structure of outside frames as CSV, a row a frame",
    .help = "FRAMES is an extended XYZ, .sph or GSD file, or - for text on standard input. The "
            "columns are named as the datasets of a result file.",
    .options = options,
    .run = run,
};
