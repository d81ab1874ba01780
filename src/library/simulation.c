#include "library/simulation.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/c_locale.h"
#include "core/memory.h"

/* Saved bytes are these eight, a checksum of the rest, and an archive. */
static const char magic[8] = "\x89QUSIM1\n";
enum { HEAD_SIZE = sizeof magic + sizeof(uint64_t) };

static void close_instance(struct quench_instance *instance)
{
    if (!instance)
        return;
    quench_trajectory_close(&instance->run);
    quench_setup_free(&instance->setup);
    quench_job_free(instance->job);
    free(instance);
}

static bool is_stop_wanted(void *context)
{
    const struct quench_control *control = context;
    return control->stop && *control->stop;
}

/* A result file has these from its timetable. */
static int add_frame_times(struct quench_trajectory *run, struct quench_error *error)
{
    struct quench_record *frames = &run->outputs.frames;
    const struct quench_output times = {"frame_time", run->setup->subject.time_unit,
                                        "time of each frame", .is_series = true};
    if (frames->count == 0 || quench_record_find(frames, "frame_path_time"))
        return QUENCH_OK;
    quench_record_declare(frames, &times, 1);
    QUENCH_TRY(quench_record_allocate(frames, frames->samples, error));
    for (size_t k = 0; k < frames->samples; k++)
        quench_record_put(frames, times.name, k, run->timetable.frames.at[k].time);
    return QUENCH_OK;
}

/* A `length` that is not NaN adds a stage, as the job's own does the first time. */
static int open_instance(struct quench_simulation *simulation, struct quench_instance *instance,
                         double length, struct quench_error *error)
{
    struct quench_recipe *recipe = &simulation->recipe;
    struct quench_manifest *lengths = &recipe->lengths;
    struct quench_settings *given = &instance->given;
    QUENCH_TRY(quench_recipe_read(recipe, &instance->job, given, error));
    if (lengths->stage_count > 0) {
        const double *last = lengths->stages[lengths->stage_count - 1];
        double before = fmax(last[QUENCH_STAGE_TIME], last[QUENCH_STAGE_SWEEPS]);
        quench_set_number(given, quench_length_key(given), isnan(length) ? before : length);
    }
    if (quench_setup_resolve(&instance->setup, given, &recipe->start, error) != QUENCH_OK)
        return quench_recipe_blame(instance->job, error);
    if (lengths->stage_count == 0 || !isnan(length))
        quench_stage_of(&instance->setup, lengths->stages[lengths->stage_count++]);
    instance->setup.system.stop = (struct quench_stop){is_stop_wanted, &simulation->control};
    if (quench_trajectory_open(&instance->run, &instance->setup, lengths, recipe->replica, error))
        return quench_recipe_blame(instance->job, error);
    return add_frame_times(&instance->run, error);
}

int quench_instance_retune(struct quench_instance *instance, const struct quench_recipe *recipe,
                           struct quench_error *error)
{
    if (isnan(recipe->temperature))
        return QUENCH_OK;
    quench_fix_temperature(&instance->setup.system.settings, recipe->temperature);
    instance->run.snapshot_is_current = false;
    return instance->setup.method->retune(instance->run.method, error);
}

int quench_instance_settle(struct quench_instance *instance, struct quench_error *error)
{
    struct quench_trajectory *run = &instance->run;
    QUENCH_TRY(quench_trajectory_look(run, error));
    if (!run->is_finished)
        quench_outputs_put_last(&run->outputs, &run->snapshot);
    return QUENCH_OK;
}

/* The start is built at the job's temperature, as it was the first time. */
static int reopen_instance(struct quench_simulation *simulation, struct quench_instance *instance,
                           double length, struct quench_checkpoint *checkpoint,
                           struct quench_error *error)
{
    QUENCH_TRY(open_instance(simulation, instance, length, error));
    QUENCH_TRY(quench_instance_retune(instance, &simulation->recipe, error));
    for (int k = 0; k < QUENCH_SECTION_COUNT; k++)
        checkpoint->sections[k].loading = true;
    QUENCH_TRY(quench_trajectory_load(&instance->run, checkpoint, error));
    if (checkpoint->head.status == QUENCH_TASK_DONE && isnan(length))
        QUENCH_TRY(quench_trajectory_finish(&instance->run, error)); /* which only summarises */
    return quench_instance_settle(instance, error);
}

int quench_simulation_lengthen(struct quench_simulation *simulation, double length,
                               struct quench_error *error)
{
    size_t stages = simulation->recipe.lengths.stage_count;
    if (stages == QUENCH_MAX_STAGES)
        return quench_refuse(error, "", "a run can be lengthened %zu times at most", stages - 1);
    struct quench_checkpoint checkpoint = {0};
    struct quench_instance *longer = quench_allocate(1, sizeof *longer);
    int status = longer ? quench_trajectory_save(&simulation->instance->run, &checkpoint, error)
                        : quench_out_of_memory(error);
    if (status == QUENCH_OK)
        status = reopen_instance(simulation, longer, length, &checkpoint, error);
    quench_checkpoint_free(&checkpoint);
    close_instance(status == QUENCH_OK ? simulation->instance : longer);
    if (status == QUENCH_OK)
        simulation->instance = longer;
    else
        simulation->recipe.lengths.stage_count = stages;
    return status;
}

typedef int builder(struct quench_simulation *simulation, const void *from,
                    struct quench_error *error);

static int build(builder *fill, const void *from, const struct quench_control *control,
                 struct quench_simulation **simulation, struct quench_error *error)
{
    locale_t host;
    *simulation = NULL;
    QUENCH_TRY(quench_c_locale_enter(&host, error));
    struct quench_simulation *made = quench_allocate(1, sizeof *made);
    int status = made && (made->instance = quench_allocate(1, sizeof *made->instance))
                     ? QUENCH_OK
                     : quench_out_of_memory(error);
    if (status == QUENCH_OK) {
        made->control = control ? *control : made->control;
        made->paused = NAN;
        status = fill(made, from, error);
    }
    quench_c_locale_leave(host);
    if (status == QUENCH_OK)
        *simulation = made;
    else
        quench_simulation_close(made);
    return status;
}

static int begin(struct quench_simulation *simulation, const void *input,
                 struct quench_error *error)
{
    struct quench_instance *instance = simulation->instance;
    QUENCH_TRY(quench_recipe_take(&simulation->recipe, input, error));
    QUENCH_TRY(open_instance(simulation, instance, NAN, error));
    while (instance->run.samples == 0)
        QUENCH_TRY(quench_trajectory_step(&instance->run, error));
    return quench_instance_settle(instance, error);
}

int quench_simulation_create(const struct quench_input *input, const struct quench_control *control,
                             struct quench_simulation **simulation, struct quench_error *error)
{
    return build(begin, input, control, simulation, error);
}

int quench_simulation_open(const char *job, const char *const *overrides, size_t replica,
                           struct quench_simulation **simulation, struct quench_error *error)
{
    const struct quench_input input = {.job = job, .overrides = overrides, .replica = replica};
    return quench_simulation_create(&input, NULL, simulation, error);
}

static int transfer(struct quench_simulation *simulation, struct quench_checkpoint *checkpoint,
                    struct quench_archive *archive, struct quench_error *error)
{
    static const char *const names[] = {
        [QUENCH_SECTION_STATE] = "state", [QUENCH_SECTION_OUTPUTS] = "outputs"};
    QUENCH_TRY(quench_recipe_transfer(&simulation->recipe, archive, error));
    archive->scope = "simulation";
    quench_archive_field(archive, "asked", QUENCH_F64, simulation->asked, 2);
    quench_archive_field(archive, "paused", QUENCH_F64, &simulation->paused, 1);
    quench_archive_field(archive, "status", QUENCH_I32, &checkpoint->head.status, 1);
    for (int k = QUENCH_SECTION_STATE; k <= QUENCH_SECTION_OUTPUTS; k++) {
        struct quench_archive *section = &checkpoint->sections[k];
        if (archive->loading) {
            ptrdiff_t size = quench_archive_length(archive, names[k]);
            section->size = size < 0 ? 0 : (size_t)size;
            QUENCH_TRY(quench_new(section->bytes, section->size, error));
        }
        quench_archive_field(archive, names[k], QUENCH_U8, section->bytes, section->size);
    }
    return quench_archive_check(archive, error);
}

static int seal(struct quench_archive *archive, struct quench_error *error)
{
    uint64_t checksum = quench_checksum(archive->bytes, archive->size);
    if (!quench_reallocate(&archive->bytes, HEAD_SIZE + archive->size, 1))
        return quench_out_of_memory(error);
    memmove(archive->bytes + HEAD_SIZE, archive->bytes, archive->size);
    memcpy(archive->bytes, magic, sizeof magic);
    memcpy(archive->bytes + sizeof magic, &checksum, sizeof checksum);
    archive->size += HEAD_SIZE;
    return QUENCH_OK;
}

int quench_simulation_save(struct quench_simulation *simulation, void **bytes, size_t *size,
                           struct quench_error *error)
{
    struct quench_checkpoint checkpoint = {0};
    struct quench_archive archive = {0};
    int status = simulation->failure.status;
    if (status != QUENCH_OK)
        *error = simulation->failure;
    else
        status = quench_trajectory_save(&simulation->instance->run, &checkpoint, error);
    if (status == QUENCH_OK)
        status = transfer(simulation, &checkpoint, &archive, error);
    quench_checkpoint_free(&checkpoint);
    if (status == QUENCH_OK)
        status = seal(&archive, error);
    if (status != QUENCH_OK)
        quench_sections_free(&archive, 1);
    *bytes = archive.bytes;
    *size = archive.size;
    return status;
}

struct saved {
    const unsigned char *bytes;
    size_t size;
};

static int load(struct quench_simulation *simulation, const void *from, struct quench_error *error)
{
    const struct saved *saved = from;
    if (saved->size < HEAD_SIZE || memcmp(saved->bytes, magic, sizeof magic) != 0)
        return quench_refuse(error, "",
                             "this is not a saved simulation, or it comes from a later release");
    struct quench_archive archive = {.bytes = (unsigned char *)saved->bytes + HEAD_SIZE,
                                     .size = saved->size - HEAD_SIZE,
                                     .loading = true};
    uint64_t checksum = quench_checksum(archive.bytes, archive.size);
    if (memcmp(saved->bytes + sizeof magic, &checksum, sizeof checksum) != 0)
        return quench_refuse(error, "", "the saved simulation is damaged or cut short");
    struct quench_checkpoint checkpoint = {0};
    int status = transfer(simulation, &checkpoint, &archive, error);
    if (status == QUENCH_OK)
        status = reopen_instance(simulation, simulation->instance, NAN, &checkpoint, error);
    quench_checkpoint_free(&checkpoint);
    return status;
}

int quench_simulation_restore(const void *bytes, size_t size, const struct quench_control *control,
                              struct quench_simulation **simulation, struct quench_error *error)
{
    return build(load, &(struct saved){bytes, size}, control, simulation, error);
}

int quench_simulation_clone(struct quench_simulation *simulation, struct quench_simulation **clone,
                            struct quench_error *error)
{
    void *bytes;
    size_t size;
    *clone = NULL;
    QUENCH_TRY(quench_simulation_save(simulation, &bytes, &size, error));
    int status = quench_simulation_restore(bytes, size, &simulation->control, clone, error);
    free(bytes);
    return status;
}

void quench_simulation_close(struct quench_simulation *simulation)
{
    if (!simulation)
        return;
    close_instance(simulation->instance);
    quench_recipe_free(&simulation->recipe);
    free(simulation);
}

void quench_free(void *memory)
{
    free(memory);
}
