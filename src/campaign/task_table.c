#include "campaign/task_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/clock.h"
#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/formats/frames.h"
#include "store/parameters.h"
#include "trajectory/outputs.h"
#include "trajectory/timetable.h"

/* Kept for the whole run, so that editing or moving the file meanwhile changes nothing. */
struct quench_start_file {
    char *path;
    struct quench_frame frame;
    struct quench_start_file *next;
};

static int find_frame(struct quench_tasks *grid, const char *path,
                      const struct quench_frame **frame, struct quench_error *error)
{
    struct quench_start_file *file = grid->files;
    while (file && strcmp(file->path, path) != 0)
        file = file->next;
    if (!file) {
        char *copy = strdup(path);
        if (!copy || !(file = calloc(1, sizeof *file))) {
            free(copy);
            return quench_out_of_memory(error);
        }
        *file = (struct quench_start_file){.path = copy, .next = grid->files};
        grid->files = file;
        if (quench_frames_read_last(path, &file->frame, error) != QUENCH_OK) {
            quench_error_set(error, error->status, "system.start", "%s", error->message);
            return error->status;
        }
    }
    *frame = &file->frame;
    return QUENCH_OK;
}

int quench_tasks_setup(struct quench_tasks *grid, size_t point, struct quench_setup *setup,
                       struct quench_error *error)
{
    struct quench_settings settings;
    memset(setup, 0, sizeof *setup);
    QUENCH_TRY(quench_job_settings(grid->job, point, &settings, error));
    const char *path = quench_setup_frame_path(&settings);
    const struct quench_frame *given = NULL;
    if ((path && find_frame(grid, path, &given, error) != QUENCH_OK) ||
        quench_setup_resolve(setup, &settings, given, error) != QUENCH_OK) {
        quench_job_blame(grid->job, point, error);
        return error->status == QUENCH_BAD_INPUT ? QUENCH_BAD_INPUT : QUENCH_FAILED;
    }
    return QUENCH_OK;
}

void quench_tasks_reassure(struct quench_tasks *grid, const char *doing, size_t done, size_t all)
{
    const struct quench_request *listener = grid->listener;
    if (!listener || !listener->notice || quench_wall_seconds() - grid->told < 5)
        return;
    char text[256] = "";
    quench_append(text, sizeof text, "%s: %zu of %zu", doing, done + 1, all);
    listener->notice(listener->context, text);
    grid->told = quench_wall_seconds();
}

typedef int visitor(struct quench_tasks *grid, struct quench_point *point,
                    const struct quench_setup *setup, struct quench_error *error);

static int visit_points(struct quench_tasks *grid, visitor *visit, const char *doing,
                        struct quench_error *error)
{
    int status = QUENCH_OK;
    for (size_t p = 0; p < grid->manifest.count && status == QUENCH_OK; p++) {
        struct quench_setup setup;
        quench_tasks_reassure(grid, doing, p, grid->manifest.count);
        status = quench_tasks_setup(grid, p, &setup, error);
        if (status == QUENCH_OK && visit(grid, &grid->manifest.points[p], &setup, error))
            status = quench_job_blame(grid->job, p, error);
        quench_setup_free(&setup);
    }
    return status;
}

static int identify(struct quench_tasks *grid, struct quench_point *point,
                    const struct quench_setup *setup, struct quench_error *error)
{
    const struct quench_system *system = &setup->system;
    struct quench_manifest *manifest = &grid->manifest;
    struct quench_instant end = quench_setup_sample(setup, setup->samples - 1);
    /* Analysis and saving decide the cost of short runs. */
    double overhead = 1e-3 + 3e-7 * (double)system->count * (double)setup->samples;
    *point = (struct quench_point){
        .key = setup->key,
        .replicas = (size_t)quench_number(&system->settings, "run.replicas"),
        .end = end.time,
        .cost = overhead + fmax(1e-9 * setup->method->cost(system, end), 0),
        .particles = system->count,
        .bond = system->potential.bond,
        .time_unit = setup->subject.time_unit,
    };
    grid->replicas = point->replicas > grid->replicas ? point->replicas : grid->replicas;
    if (manifest->stage_count == 0) {
        quench_stage_of(setup, manifest->stages[manifest->stage_count++]);
        grid->checkpoint_seconds = quench_number(&system->settings, "run.checkpoint_seconds");
    }
    char *all = quench_parameters_format(&system->settings), *before = manifest->parameters;
    manifest->parameters = all ? quench_parameters_select(before ? before : all, all, true) : NULL;
    free(before);
    free(all);
    return manifest->parameters ? QUENCH_OK : quench_out_of_memory(error);
}

bool quench_is_stage_key(const char *key)
{
    return quench_is_among(key, (const char *const[]){"run.time", "run.sweeps", "run.samples",
                                                      "run.spacing", "run.first_sample",
                                                      "run.frames", NULL});
}

bool quench_is_neutral_key(const char *key)
{
    return quench_is_among(key,
                           (const char *const[]){"run.replicas", "run.checkpoint_seconds", NULL});
}

/* Like a point's key it leaves presets out, so that a release may add a parameter. */
static uint64_t run_digest(const struct quench_manifest *manifest,
                           const struct quench_settings *settings)
{
    const struct quench_key none = {{0}};
    uint64_t digest = quench_key_digest(
        quench_key_mix(none, manifest->stages, manifest->stage_count * sizeof *manifest->stages));
    for (size_t k = 0; k < settings->count; k++) {
        const struct quench_value *value = &settings->values[k];
        const char *key = value->parameter->key;
        if (!value->is_set || value->is_preset || strncmp(key, "run.", 4) != 0 ||
            quench_is_stage_key(key) || quench_is_neutral_key(key))
            continue;
        struct quench_key named = quench_key_mix_text(none, key);
        enum quench_kind kind = value->parameter->kind;
        digest += quench_key_digest(kind == QUENCH_REAL || kind == QUENCH_INTEGER
                                        ? quench_key_mix_number(named, value->number)
                                        : quench_key_mix_text(named, value->text));
    }
    return digest;
}

static int add_record(struct quench_tasks *grid, const struct quench_record *record,
                      const struct quench_dimension *along, double *bytes,
                      struct quench_error *error)
{
    for (size_t c = 0; c < record->count; c++) {
        const struct quench_column *column = &record->columns[c];
        enum quench_role role =
            quench_column_is_clock(column) ? QUENCH_ROLE_POINT : QUENCH_ROLE_OUTPUT;
        QUENCH_TRY(quench_layout_add(&grid->layout, &column->output, role, along, error));
        *bytes += sizeof(double) * (double)column->width *
                  (column->output.is_series ? (double)along->length : 1);
    }
    return QUENCH_OK;
}

static int add_outputs(struct quench_tasks *grid, const struct quench_setup *setup,
                       const struct quench_outputs *outputs,
                       const struct quench_timetable *timetable, struct quench_error *error)
{
    const struct quench_dimension sample =
        quench_counting("sample", "sample; 0 is the start", timetable->samples.count);
    const struct quench_dimension frame =
        quench_counting("frame", "index of the stored frame", timetable->frames.count);
    const char *unit = setup->subject.time_unit;
    const struct quench_output times[] = {
        {.name = "end_time", .units = unit, .long_name = "time of the last sample"},
        {.name = "time_reached", .units = unit, .long_name = "time of the last frame"},
        {.name = "frame_time", .units = unit, .long_name = "time of each frame", .is_series = true},
    };
    double bytes = 0;
    QUENCH_TRY(add_record(grid, &outputs->record, &sample, &bytes, error));
    QUENCH_TRY(add_record(grid, &outputs->frames, &frame, &bytes, error));
    for (size_t k = 0; k < (frame.length ? 3U : 2U); k++)
        QUENCH_TRY(quench_layout_add(&grid->layout, &times[k],
                                     k == 1 ? QUENCH_ROLE_TASK : QUENCH_ROLE_POINT, &frame, error));
    grid->output_bytes = fmax(grid->output_bytes, bytes);
    double memory = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (memory > 0 && 2 * bytes > memory)
        return quench_refuse(error, frame.length ? "run.frames" : "run.samples",
                             "one trajectory's samples and frames would take %.3g GB of memory, "
                             "and this machine has %.3g GB; lower run.samples or run.frames",
                             2 * bytes / 1e9, memory / 1e9);
    return QUENCH_OK;
}

/* B2 at every point, and the temperature where the job gives B2 instead. The values of an axis or
 * of `points:` have their dataset already. */
static int add_state_point(struct quench_tasks *grid, const struct quench_settings *settings,
                           struct quench_error *error)
{
    static const struct quench_output outputs[] = {
        {.name = "reduced_b2",
         .units = "1",
         .long_name = "second virial coefficient divided by that of hard spheres"},
        {.name = "temperature",
         .units = "epsilon/k",
         .long_name = "temperature at this reduced_b2"}};
    static const char *const keys[] = {"system.reduced_b2", "system.temperature"};
    const bool has_value[] = {quench_is_set(settings, keys[0]), quench_is_given(settings, keys[0])};
    for (size_t k = 0; k < 2; k++) {
        bool is_wanted =
            has_value[k] && !quench_is_among(keys[k], quench_job_listed_keys(grid->job));
        for (size_t a = 0; a < quench_job_axis_count(grid->job); a++)
            is_wanted &= strcmp(quench_job_axis(grid->job, a)->key, keys[k]) != 0;
        if (is_wanted)
            QUENCH_TRY(
                quench_layout_add(&grid->layout, &outputs[k], QUENCH_ROLE_POINT, NULL, error));
    }
    return QUENCH_OK;
}

static int lay_out_point(struct quench_tasks *grid, struct quench_point *point,
                         const struct quench_setup *setup, struct quench_error *error)
{
    const struct quench_settings *settings = &setup->system.settings;
    point->run_digest = run_digest(&grid->manifest, settings);
    if (!point->parameters) {
        char *all = quench_parameters_format(settings);
        if (all)
            point->parameters = quench_parameters_select(all, grid->manifest.parameters, false);
        free(all);
        if (!point->parameters)
            return quench_out_of_memory(error);
    }
    QUENCH_TRY(add_state_point(grid, settings, error));
    struct quench_timetable timetable = {0};
    struct quench_outputs outputs = {0};
    int status = quench_timetable_make(&timetable, setup, &grid->manifest, error);
    if (status == QUENCH_OK)
        status = quench_outputs_declare(&outputs, setup, timetable.frames.count > 0, error);
    if (status == QUENCH_OK)
        status = add_outputs(grid, setup, &outputs, &timetable, error);
    quench_outputs_free(&outputs);
    quench_timetable_free(&timetable);
    return status;
}

static int add_bookkeeping(struct quench_layout *layout, struct quench_error *error)
{
    enum { TASK = 1, WHOLE = 2 };
    static const struct {
        const char *name, *units, *long_name;
        unsigned flags;
    } rows[] = {
        {"status", "1", "state of the task", TASK | WHOLE},
        {"moves", "1", "number of attempted moves or collisions", TASK},
        {"seconds", "s", "CPU time spent moving particles", TASK},
        {"analysis_seconds", "s", "CPU time spent measuring observables", TASK},
        {"state_offset", "byte", "where the task's part of `state` begins", TASK | WHOLE},
        {"state_size", "byte", "length of the task's part of `state`", TASK | WHOLE},
        {"replica_count", "1", "replicas that the job asks for", WHOLE},
        {"replicas_done", "1", "finished replicas, from which the maps are computed", WHOLE},
        {"particle_count", "1", "particles", WHOLE},
        {"bond_distance", "1",
         "largest distance of a bonded pair, in units of the pair's mean diameter", 0},
        {"guessed_seconds", "s", "rough estimate of a replica's CPU time, used to order the tasks",
         0},
    };
    for (size_t k = 0; k < sizeof rows / sizeof *rows; k++) {
        struct quench_output output = {.units = rows[k].units};
        quench_append(output.name, sizeof output.name, "%s", rows[k].name);
        quench_append(output.long_name, sizeof output.long_name, "%s", rows[k].long_name);
        enum quench_role role = rows[k].flags & TASK ? QUENCH_ROLE_TASK : QUENCH_ROLE_POINT;
        QUENCH_TRY(quench_layout_add(layout, &output, role, NULL, error));
        quench_layout_find(layout, output.name)->is_integer = rows[k].flags & WHOLE;
    }
    quench_layout_find(layout, "status")->flag_meanings = "pending partial done failed";
    return QUENCH_OK;
}

int quench_tasks_lay_out(struct quench_tasks *grid, struct quench_error *error)
{
    quench_layout_free(&grid->layout);
    grid->layout.job = grid->job;
    grid->layout.replicas = grid->replicas;
    QUENCH_TRY(visit_points(grid, lay_out_point, "laying out the points", error));
    QUENCH_TRY(add_bookkeeping(&grid->layout, error));
    if (quench_layout_finish(&grid->layout, error) != QUENCH_OK)
        return quench_job_blame(grid->job, 0, error);
    return QUENCH_OK;
}

int quench_tasks_open(struct quench_tasks *grid, const struct quench_job *job,
                      const struct quench_request *listener, struct quench_error *error)
{
    memset(grid, 0, sizeof *grid);
    grid->job = job;
    grid->listener = listener;
    grid->told = quench_wall_seconds();
    struct quench_manifest *manifest = &grid->manifest;
    size_t points = quench_job_point_count(job);
    QUENCH_TRY(quench_new(manifest->points, points, error));
    manifest->count = points;
    QUENCH_TRY(visit_points(grid, identify, "checking the points", error));
    grid->tasks = points * grid->replicas;
    QUENCH_TRY(quench_manifest_index(manifest, error));
    return quench_tasks_lay_out(grid, error);
}

size_t quench_tasks_source(const struct quench_tasks *grid, size_t task)
{
    const struct quench_point *point = &grid->manifest.points[task / grid->replicas];
    size_t replica = task % grid->replicas;
    return replica < point->replicas ? point->twin * grid->replicas + replica : SIZE_MAX;
}

bool quench_is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

bool quench_tasks_reads(const struct quench_tasks *grid, const char *path)
{
    const struct quench_start_file *file = grid->files;
    while (file && !quench_is_same_file(file->path, path))
        file = file->next;
    return file != NULL;
}

void quench_tasks_describe(const struct quench_tasks *grid, size_t task, char *text, size_t size)
{
    quench_job_describe(grid->job, task / grid->replicas, text, size);
    quench_append(text, size, "%sreplica %zu", text[0] ? ", " : "", task % grid->replicas);
}

uint64_t quench_tasks_digest(const struct quench_tasks *grid)
{
    struct quench_key key = {{0}};
    for (size_t p = 0; p < grid->manifest.count; p++) {
        const struct quench_point *point = &grid->manifest.points[p];
        const uint64_t parts[] = {quench_key_digest(point->key), point->run_digest,
                                  point->replicas};
        key = quench_key_mix(key, parts, sizeof parts);
    }
    return quench_key_digest(key);
}

void quench_tasks_close(struct quench_tasks *grid)
{
    while (grid->files) {
        struct quench_start_file *file = grid->files;
        grid->files = file->next;
        quench_frame_free(&file->frame);
        free(file->path);
        free(file);
    }
    quench_manifest_free(&grid->manifest);
    quench_layout_free(&grid->layout);
}
