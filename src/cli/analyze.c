/* quench analyze: the structural observables of frames, from a frame file or a result, as CSV. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/film.h"
#include "analysis/frame_analysis.h"
#include "campaign/task_table.h"
#include "cli/selection.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/csv.h"
#include "store/formats/frames.h"

struct analysis {
    const struct quench_arguments *arguments;
    const char *path;
    double bond; /* NaN: each run's own */
    struct quench_frame_analysis frames;
    struct quench_labels labels;
    struct quench_frame_writer *writer;
    char *weights;
    size_t rows;

    struct quench_frame_reader *reader; /* for a frame file */
    struct quench_result *result;       /* for a result file */
    struct quench_film film;
    bool *is_chosen;
};

static const struct quench_option options[] = {
    {.name = "bond",
     .value = "R",
     .help = "particles at most R diameters apart count as bonded; for a square well, use 1 + "
             "lambda. A result file supplies its own value"},
    {.name = "box",
     .value = "LX,LY,LZ",
     .help = "the periodic box, for a file that gives none (LX,LY in two dimensions); without a "
             "box, the boundaries are open"},
    {.name = "signatures",
     .value = "LIST",
     .help = "further common neighbour signatures to count, such as 100,8_12_8; see `quench help "
             "signatures`"},
    {.name = "laves-weights",
     .value = "FILE",
     .help = "weights for the classifier of Laves phases, from `quench train-laves`"},
    {.name = "annotate",
     .value = "FILE",
     .help =
         "also write the frames, with each particle's class and cluster, as " QUENCH_FRAME_ENDINGS},
    QUENCH_OPTION_AT,
    {.name = "point", .value = "K", .help = "only this point of a result, counted from 0"},
    {.name = "replica", .value = "K", .help = "only this replica of a result, counted from 0"},
    {.name = "second-box", .help = "analyse the more dilute box of a Gibbs-ensemble result"},
    {0},
};

static int read_options(struct analysis *analysis, struct quench_error *error)
{
    const struct quench_arguments *arguments = analysis->arguments;
    struct quench_settings *settings = &analysis->frames.system.settings;
    const char *bond = quench_option(arguments, "bond", 0);
    analysis->bond = NAN;
    if (bond && quench_parse_number(bond, &analysis->bond, error) != QUENCH_OK)
        return quench_error_prefix(error, "--bond: ");
    if (analysis->bond <= 0 || analysis->bond > 1e9)
        return quench_refuse(error, "", "--bond must be above 0 and at most 1e9, not %g",
                             analysis->bond);
    QUENCH_TRY(quench_frame_analysis_begin(&analysis->frames, error));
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

static int read_box(const char *text, double box[3], struct quench_error *error)
{
    char words[256] = "", *cursor = words;
    int count = 0;
    bool is_valid = true;
    quench_append(words, sizeof words, "%s", text);
    quench_blank_out(words, ",");
    for (const char *word; is_valid && (word = quench_next_word(&cursor)); count++)
        is_valid = count < 3 && quench_is_number(word, &box[count]) &&
                   (box[count] > 1 / QUENCH_MAX_COORDINATE || (count == 2 && box[2] == 0)) &&
                   box[count] <= QUENCH_MAX_COORDINATE;
    if (is_valid && count >= 2)
        return QUENCH_OK;
    return quench_refuse(error, "",
                         "--box needs three sides above 0, as in --box 8,8,12.5, or two for a "
                         "plane, not '%.60s'",
                         text);
}

/* The arrays that have the same length in every frame get a column for each entry. */
static bool is_spread_out(const struct quench_output *output)
{
    return !strcmp(output->name, "largest_clusters") || !strcmp(output->name, "n_b_histogram");
}

/* Scripts count columns, so those of the first release keep their places: its single numbers, then
 * its arrays. Later ones follow. */
enum part { FIRST_NUMBERS, ARRAYS, LATER_NUMBERS, NOT_PRINTED };

static enum part part_of(const struct quench_output *output)
{
    static const char first[] =
        " crystalline_count weakly_bonded_count crystal_count lsc_count lsc_with_crystal_count"
        " lsc_without_crystal_count lsc_particles crystal_particles bonds cluster_count"
        " largest_cluster mean_cluster_size largest_laves_cluster mgzn2_fraction mgcu2_fraction"
        " mgni2_fraction crystal_yield ";
    if (!output->is_series || output->dimensions[0].name)
        return is_spread_out(output) ? ARRAYS : NOT_PRINTED;
    bool is_first = quench_has_word(first, output->name, strlen(output->name));
    bool is_signature = strncmp(output->name, "n_", 2) == 0;
    return is_signature || is_first ? FIRST_NUMBERS : LATER_NUMBERS;
}

static void print_cells(const struct quench_record *record,
                        void (*print)(const struct quench_column *column, size_t entry))
{
    for (enum part part = FIRST_NUMBERS; part < NOT_PRINTED; part++)
        for (size_t c = 0; c < record->count; c++)
            if (part_of(&record->columns[c].output) == part)
                for (size_t k = 0; k < record->columns[c].width; k++)
                    print(&record->columns[c], k);
}

static void print_name(const struct quench_column *column, size_t entry)
{
    printf(",%s", column->output.name);
    if (is_spread_out(&column->output))
        printf("_%zu", (size_t)column->output.dimensions[0].first + entry);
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

static void print_value(const struct quench_column *column, size_t entry)
{
    print_number(column->values[entry]);
}

/* A list of points has only its numbers, and the count of particles has a column already. */
static bool gets_column(const struct quench_axis *axis)
{
    return axis->key[0] && strcmp(axis->name, "particles") != 0;
}

static void print_place_header(const struct quench_result *result)
{
    printf(",point,replica,time");
    for (size_t a = 0; a < result->axis_count; a++)
        if (gets_column(&result->axes[a]))
            printf(",%s", result->axes[a].name);
}

static void print_place(const struct quench_film *film, double time)
{
    printf(",%zu,%zu", film->point, film->replica);
    print_number(time);
    for (size_t a = 0; a < film->result->axis_count; a++) {
        const struct quench_axis *axis = &film->result->axes[a];
        size_t k = quench_result_index(film->result, film->point, a);
        if (gets_column(axis) && axis->labels) {
            putchar(',');
            quench_csv_put_text(stdout, axis->labels[k]);
        } else if (gets_column(axis)) {
            print_number(axis->numbers[k]);
        }
    }
}

/* Each row goes out at once, so that a pipe of frames can be watched. `time` is for a result. */
static int report(struct analysis *analysis, size_t index, double time, struct quench_error *error)
{
    struct quench_frame_analysis *frames = &analysis->frames;
    const struct quench_frame *frame = &frames->snapshot.frame;
    if (analysis->rows++ == 0) {
        printf("frame,particles");
        print_cells(&frames->record, print_name);
        if (analysis->result)
            print_place_header(analysis->result);
        putchar('\n');
    }
    printf("%zu,%zu", index, frame->count);
    print_cells(&frames->record, print_value);
    if (analysis->result)
        print_place(&analysis->film, time);
    if (putchar('\n') == EOF || fflush(stdout) != 0)
        return quench_fail(error, "cannot write the table: %s", strerror(errno));
    if (!analysis->writer)
        return QUENCH_OK;
    QUENCH_TRY(quench_labels_find(&analysis->labels, frame, &frames->bonds,
                                  &frames->system.settings, error));
    struct quench_frame_notes notes = quench_notes_of(&analysis->labels);
    notes.has_time = analysis->result != NULL;
    notes.time = time;
    if (analysis->result)
        return quench_frame_writer_add(analysis->writer, frame, &notes, error);
    const struct quench_file_frame *original = quench_frames_original(analysis->reader);
    if (quench_frame_writer_copy(analysis->writer, original, &notes, error) != QUENCH_OK)
        return quench_error_prefix(error, "%s, frame %zu: ", analysis->path, index);
    return QUENCH_OK;
}

static int open_frame_file(struct analysis *analysis, struct quench_error *error)
{
    static const char *const for_results[] = {"at", "point", "replica", "second-box"};
    const char *box = quench_option(analysis->arguments, "box", 0);
    struct quench_read_options how = {.reach = fmax(2, analysis->bond),
                                      .keeps_source = analysis->writer != NULL};
    if (box)
        QUENCH_TRY(read_box(box, how.box, error));
    QUENCH_TRY(quench_frames_open(analysis->path, &how, &analysis->reader, error));
    for (size_t k = 0; k < sizeof for_results / sizeof *for_results; k++)
        if (quench_option(analysis->arguments, for_results[k], 0))
            return quench_refuse(
                error, "", "--%s applies only to a result file, and %s is not one; leave it out",
                for_results[k], analysis->path);
    if (isnan(analysis->bond))
        return quench_refuse(error, "",
                             "--bond R is missing; give the distance, in diameters, up to which a "
                             "pair is bonded");
    return QUENCH_OK;
}

static int analyse_frame_file(struct analysis *analysis, struct quench_error *error)
{
    QUENCH_TRY(open_frame_file(analysis, error));
    struct quench_frame_analysis *frames = &analysis->frames;
    const struct quench_file_frame *original = quench_frames_original(analysis->reader);
    char said[sizeof original->note] = "";
    for (size_t index = 0;; index++) {
        bool found;
        QUENCH_TRY(quench_frames_next(analysis->reader, &frames->snapshot.frame, &found, error));
        if (!found)
            return QUENCH_OK;
        if (*original->note && strcmp(original->note, said) != 0) {
            memcpy(said, original->note, sizeof said);
            fprintf(stderr, "quench: note on %s: %s\n", analysis->path, said);
        }
        if (quench_frame_analysis_bond(frames, analysis->bond, error) != QUENCH_OK ||
            quench_frame_analysis_measure(frames, analysis->bond, error) != QUENCH_OK)
            return quench_error_prefix(error, "%s, frame %zu: ", analysis->path, index);
        QUENCH_TRY(report(analysis, index, NAN, error));
    }
}

static int analyse_film(struct analysis *analysis, struct quench_error *error)
{
    struct quench_frame_analysis *frames = &analysis->frames;
    struct quench_film *film = &analysis->film;
    bool is_own = isnan(analysis->bond);
    double bond = is_own ? film->bond : analysis->bond, time;
    for (size_t index = 0; index <= film->kept; index++) {
        const struct quench_frame *frame;
        QUENCH_TRY(quench_film_frame(film, index, true, &frame, &time, error));
        if (!frame || frame->count == 0)
            continue;
        QUENCH_TRY(quench_frame_copy(&frames->snapshot.frame, frame, error));
        if ((is_own ? quench_film_bonds(film, frame, &frames->bonds, error)
                    : quench_frame_analysis_bond(frames, bond, error)) != QUENCH_OK ||
            quench_frame_analysis_measure(frames, bond, error) != QUENCH_OK)
            return quench_error_prefix(error, "%s, %s: ", analysis->path, film->name);
        QUENCH_TRY(report(analysis, index, time, error));
    }
    return QUENCH_OK;
}

static int analyse_result(struct analysis *analysis, struct quench_error *error)
{
    const struct quench_arguments *arguments = analysis->arguments;
    if (quench_result_open(analysis->path, &analysis->result, error) != QUENCH_OK) {
        quench_append(error->message, sizeof error->message, "%s",
                      ". The only HDF5 files that can be read are Quench's results, whose frames "
                      "`quench export` also writes; convert others with ASE or OVITO");
        return error->status;
    }
    const struct quench_result *result = analysis->result;
    bool is_second_box = quench_option(arguments, "second-box", 0) != NULL;
    size_t only = SIZE_MAX;
    if (quench_option(arguments, "box", 0))
        return quench_refuse(error, "", "%s has boxes of its own; leave out --box", analysis->path);
    QUENCH_TRY(quench_select_points(arguments, result, &analysis->is_chosen, error));
    QUENCH_TRY(quench_select_index(arguments, "replica", result->replicas, &only, error));
    for (size_t point = 0; point < result->points; point++) {
        double replicas = 0;
        if (analysis->is_chosen[point])
            QUENCH_TRY(quench_result_read(result, "replica_count", point, 1, &replicas, error));
        for (size_t replica = 0; (double)replica < replicas; replica++) {
            if (only != SIZE_MAX && replica != only)
                continue;
            quench_film_close(&analysis->film);
            QUENCH_TRY(
                quench_film_open(&analysis->film, result, point, replica, is_second_box, error));
            QUENCH_TRY(analyse_film(analysis, error));
        }
    }
    if (analysis->rows == 0)
        return quench_refuse(error, "",
                             "%s has no frames of these tasks yet; see `quench status %s`",
                             analysis->path, analysis->path);
    return QUENCH_OK;
}

static int analyse(struct analysis *analysis, struct quench_error *error)
{
    const char *path = quench_operand(analysis->arguments, 0);
    const char *copy = quench_option(analysis->arguments, "annotate", 0);
    analysis->path = strcmp(path, "-") == 0 ? "/dev/stdin" : path;
    QUENCH_TRY(read_options(analysis, error));
    if (copy && quench_is_same_file(analysis->path, copy))
        return quench_refuse(error, "", "--annotate would replace %s itself; name another file",
                             path);
    if (copy)
        QUENCH_TRY(quench_frame_writer_open(copy, &analysis->writer, error));
    QUENCH_TRY(
        (quench_is_hdf5(analysis->path) ? analyse_result : analyse_frame_file)(analysis, error));
    return copy ? quench_frame_writer_finish(analysis->writer, error) : QUENCH_OK;
}

static int run(const struct quench_arguments *arguments, struct quench_error *error)
{
    struct analysis *analysis;
    QUENCH_TRY(quench_new(analysis, 1, error));
    analysis->arguments = arguments;
    int status = analyse(analysis, error);
    quench_frames_close(analysis->reader);
    quench_film_close(&analysis->film);
    quench_result_close(analysis->result);
    quench_frame_writer_close(analysis->writer);
    quench_labels_free(&analysis->labels);
    quench_frame_analysis_free(&analysis->frames);
    free(analysis->is_chosen);
    free(analysis->weights);
    free(analysis);
    return status;
}

QUENCH_COMMAND(analyze) = {
    .name = "analyze",
    .operands = "FRAMES|OUT.h5",
    .summary = "print the structure of frames as CSV, one row per frame",
    .help = "FRAMES is an XYZ, .sph or GSD file, a LAMMPS dump or data file, or - for text on "
            "standard input. Text files may be compressed with gzip. Given a result file, the "
            "command analyses the frames stored in it. The columns have the same names as the "
            "datasets of a result file.",
    .options = options,
    .run = run,
};
