#include "library/recipe.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/text.h"
#include "job/job_parts.h"
#include "job/setup.h"
#include "library/own_frame.h"
#include "store/formats/frames.h"

#define START_KEY "system.start"
static const char own_start[] = START_KEY "=the given frame";

static int keep(struct quench_recipe *recipe, const char *text, const char **kept,
                struct quench_error *error)
{
    *kept = quench_pool_adopt(&recipe->pool, strdup(text));
    return *kept ? QUENCH_OK : quench_out_of_memory(error);
}

static int add_override(struct quench_recipe *recipe, const char *text, struct quench_error *error)
{
    if (recipe->override_count == QUENCH_MAX_OVERRIDES)
        return quench_refuse(error, "", "the limit is %d overrides", QUENCH_MAX_OVERRIDES);
    return keep(recipe, text, &recipe->overrides[recipe->override_count++], error);
}

/* The first text for a key stands. */
static int add_file(struct quench_recipe *recipe, const char *key, const char *text,
                    struct quench_error *error)
{
    struct quench_file *file = recipe->files;
    for (; file->key; file++)
        if (strcmp(file->key, key) == 0)
            return QUENCH_OK;
    if (recipe->file_count == QUENCH_MAX_FILES)
        return quench_refuse(error, "", "the limit is %d files", QUENCH_MAX_FILES);
    char *decoded;
    QUENCH_TRY(
        quench_text_decode(key, text, strlen(text), QUENCH_MAX_TABLE_BYTES, &decoded, error));
    if (!(file->text = quench_pool_adopt(&recipe->pool, decoded)))
        return quench_out_of_memory(error);
    recipe->file_count++;
    return keep(recipe, key, &file->key, error);
}

static int take_job(struct quench_recipe *recipe, const struct quench_input *input,
                    struct quench_error *error)
{
    if (!input->job && !input->path)
        return quench_refuse(error, "", "the job is missing; give its text or its path");
    QUENCH_TRY(keep(recipe, input->path ? input->path : "job", &recipe->path, error));
    if (input->job)
        return keep(recipe, input->job, &recipe->job, error);
    char *text;
    QUENCH_TRY(quench_text_read(input->path, QUENCH_MAX_JOB_BYTES, &text, error));
    recipe->job = quench_pool_adopt(&recipe->pool, text);
    return recipe->job ? QUENCH_OK : quench_out_of_memory(error);
}

int quench_recipe_take(struct quench_recipe *recipe, const struct quench_input *input,
                       struct quench_error *error)
{
    recipe->replica = input->replica;
    recipe->temperature = NAN;
    QUENCH_TRY(take_job(recipe, input, error));
    for (const char *const *each = input->overrides; each && *each; each++)
        QUENCH_TRY(add_override(recipe, *each, error));
    for (const struct quench_file *file = input->files; file && file->key; file++)
        QUENCH_TRY(add_file(recipe, file->key, file->text ? file->text : "", error));
    if (!input->start)
        return QUENCH_OK;
    QUENCH_TRY(quench_own_frame_start(input->start, &recipe->start, error));
    QUENCH_TRY(add_file(recipe, START_KEY, "", error));
    return add_override(recipe, own_start, error);
}

static int check_one_point(const struct quench_job *job, struct quench_error *error)
{
    for (size_t a = 0; a < quench_job_axis_count(job); a++) {
        const struct quench_axis *axis = quench_job_axis(job, a);
        if (axis->length > 1)
            return quench_refuse(error, axis->key,
                                 "a simulation is one point, but %s has %zu values; choose one "
                                 "with an override",
                                 axis->key[0] ? axis->key : "points", axis->length);
    }
    return QUENCH_OK;
}

int quench_recipe_read(struct quench_recipe *recipe, struct quench_job **job,
                       struct quench_settings *settings, struct quench_error *error)
{
    QUENCH_TRY(quench_job_parse_with(recipe->path, recipe->job, strlen(recipe->job),
                                     recipe->overrides, recipe->override_count, recipe->files, job,
                                     error));
    QUENCH_TRY(check_one_point(*job, error));
    if (quench_job_settings(*job, 0, settings, error) != QUENCH_OK)
        return quench_recipe_blame(*job, error);
    for (size_t k = 0; k < settings->count; k++) {
        const struct quench_value *value = &settings->values[k];
        if (value->content)
            QUENCH_TRY(add_file(recipe, value->parameter->key, value->content, error));
    }
    const char *path = quench_setup_frame_path(settings);
    if (!path || recipe->start.count > 0)
        return QUENCH_OK;
    if (quench_frames_read_last(path, &recipe->start, error) != QUENCH_OK)
        return quench_recipe_blame(*job, error);
    return add_file(recipe, START_KEY, "", error);
}

/* The caller never wrote the override that stands for a frame of its own. */
int quench_recipe_blame(const struct quench_job *job, struct quench_error *error)
{
    char place[64];
    size_t length = (size_t)snprintf(place, sizeof place, "--set %s: ", own_start);
    quench_job_blame(job, 0, error);
    if (strncmp(error->message, place, length) == 0)
        memmove(error->message, error->message + length, strlen(error->message + length) + 1);
    return error->status;
}

static int transfer_text(struct quench_recipe *recipe, struct quench_archive *archive,
                         const char *kind, size_t index, const char **text,
                         struct quench_error *error)
{
    char name[48];
    snprintf(name, sizeof name, "%s_%zu", kind, index);
    ptrdiff_t found = archive->loading ? quench_archive_length(archive, name) : 0;
    size_t length = archive->loading ? (size_t)(found < 0 ? 0 : found) : strlen(*text);
    if (archive->loading && !(*text = quench_pool_allocate(&recipe->pool, length + 1, 1)))
        return quench_out_of_memory(error);
    quench_archive_field(archive, name, QUENCH_U8, (char *)*text, length);
    return quench_archive_check(archive, error);
}

static int transfer_count(struct quench_archive *archive, const char *name, size_t *count,
                          size_t most, struct quench_error *error)
{
    quench_archive_field(archive, name, QUENCH_U64, count, 1);
    QUENCH_TRY(quench_archive_check(archive, error));
    return *count <= most ? QUENCH_OK : quench_fail(error, "the saved state has too many %s", name);
}

static int transfer_start(struct quench_frame *frame, struct quench_archive *archive,
                          struct quench_error *error)
{
    size_t count = frame->count, named = frame->named_species;
    QUENCH_TRY(transfer_count(archive, "particles", &count, QUENCH_MAX_FRAME_PARTICLES, error));
    QUENCH_TRY(transfer_count(archive, "names", &named, QUENCH_MAX_SPECIES, error));
    if (count == 0)
        return QUENCH_OK;
    if (archive->loading) {
        QUENCH_TRY(quench_frame_resize(frame, count, error));
        if (quench_archive_length(archive, "orientations") > 0)
            QUENCH_TRY(quench_frame_orient(frame, error));
        if (named > 0)
            QUENCH_TRY(quench_frame_name_species(frame, named - 1, "-", error));
    }
    quench_archive_field(archive, "box", QUENCH_F64, frame->box, 3);
    quench_archive_field(archive, "rounding", QUENCH_F64, &frame->rounding, 1);
    quench_archive_field(archive, "flat", QUENCH_U8, &frame->is_two_dimensional, 1);
    quench_archive_field(archive, "positions", QUENCH_F64, frame->position, 3 * count);
    quench_archive_field(archive, "diameters", QUENCH_F64, frame->diameter, count);
    quench_archive_field(archive, "species", QUENCH_U8, frame->species, count);
    if (frame->orientation)
        quench_archive_field(archive, "orientations", QUENCH_F64, frame->orientation, 4 * count);
    for (size_t s = 0; s < named; s++) {
        char name[32], text[QUENCH_SPECIES_NAME_SIZE] = "";
        snprintf(name, sizeof name, "name_%zu", s);
        quench_append(text, sizeof text, "%s", frame->species_name[s]);
        quench_archive_field(archive, name, QUENCH_U8, text, sizeof text);
        if (archive->loading)
            QUENCH_TRY(quench_frame_name_species(frame, s, text, error));
    }
    return quench_archive_check(archive, error);
}

int quench_recipe_transfer(struct quench_recipe *recipe, struct quench_archive *archive,
                           struct quench_error *error)
{
    struct quench_manifest *lengths = &recipe->lengths;
    archive->scope = "recipe";
    QUENCH_TRY(transfer_text(recipe, archive, "job", 0, &recipe->job, error));
    QUENCH_TRY(transfer_text(recipe, archive, "path", 0, &recipe->path, error));
    QUENCH_TRY(
        transfer_count(archive, "overrides", &recipe->override_count, QUENCH_MAX_OVERRIDES, error));
    for (size_t k = 0; k < recipe->override_count; k++)
        QUENCH_TRY(transfer_text(recipe, archive, "override", k, &recipe->overrides[k], error));
    QUENCH_TRY(transfer_count(archive, "files", &recipe->file_count, QUENCH_MAX_FILES, error));
    for (size_t k = 0; k < recipe->file_count; k++) {
        QUENCH_TRY(transfer_text(recipe, archive, "key", k, &recipe->files[k].key, error));
        QUENCH_TRY(transfer_text(recipe, archive, "file", k, &recipe->files[k].text, error));
    }
    QUENCH_TRY(transfer_count(archive, "stages", &lengths->stage_count, QUENCH_MAX_STAGES, error));
    quench_archive_field(archive, "lengths", QUENCH_F64, lengths->stages,
                         lengths->stage_count * QUENCH_STAGE_SIZE);
    quench_archive_field(archive, "replica", QUENCH_U64, &recipe->replica, 1);
    quench_archive_field(archive, "temperature", QUENCH_F64, &recipe->temperature, 1);
    return transfer_start(&recipe->start, archive, error);
}

void quench_recipe_free(struct quench_recipe *recipe)
{
    quench_pool_free(&recipe->pool);
    quench_frame_free(&recipe->start);
}
