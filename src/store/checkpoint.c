#include "store/checkpoint.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "core/text.h"
#include "store/manifest.h"

unsigned quench_checkpoint_folder(struct quench_checkpoint_name name)
{
    return (unsigned)((name.key.word[0] + name.replica) % QUENCH_TASK_FOLDERS);
}

const char *quench_checkpoint_path(char path[QUENCH_PATH_SIZE], const char *work,
                                   struct quench_checkpoint_name name)
{
    char text[QUENCH_KEY_TEXT_SIZE];
    snprintf(path, QUENCH_PATH_SIZE, "%s/tasks/%02x/%s-%zu", work, quench_checkpoint_folder(name),
             quench_key_format(name.key, text), name.replica);
    if (name.length)
        quench_append(path, QUENCH_PATH_SIZE, "-%016llx", (unsigned long long)name.length);
    return path;
}

static int transfer_head(struct quench_head *head, struct quench_archive *archive,
                         struct quench_error *error)
{
    quench_archive_field(archive, "status", QUENCH_I32, &head->status, 1);
    quench_archive_field(archive, "run_digest", QUENCH_U64, &head->run_digest, 1);
    quench_archive_field(archive, "moves", QUENCH_U64, &head->moves, 1);
    quench_archive_field(archive, "time", QUENCH_F64, &head->time, 1);
    quench_archive_field(archive, "seconds", QUENCH_F64, &head->seconds, 1);
    quench_archive_field(archive, "analysis_seconds", QUENCH_F64, &head->analysis_seconds, 1);
    size_t length = archive->loading ? (size_t)quench_archive_length(archive, "message")
                                     : strlen(head->message);
    if (length < sizeof head->message)
        quench_archive_field(archive, "message", QUENCH_U8, head->message, length);
    return quench_archive_check(archive, error);
}

int quench_checkpoint_write(const char *path, struct quench_checkpoint *checkpoint,
                            struct quench_error *error)
{
    struct quench_archive *head = &checkpoint->sections[QUENCH_SECTION_HEAD];
    quench_sections_free(head, 1);
    QUENCH_TRY(transfer_head(&checkpoint->head, head, error));
    return quench_checksummed_write(path, checkpoint->sections, QUENCH_SECTION_COUNT, error);
}

int quench_checkpoint_read(const char *path, bool head_only, struct quench_checkpoint *checkpoint,
                           struct quench_error *error)
{
    memset(checkpoint, 0, sizeof *checkpoint);
    QUENCH_TRY(quench_checksummed_read(path, checkpoint->sections,
                                       head_only ? 1 : QUENCH_SECTION_COUNT, &checkpoint->integrity,
                                       error));
    if (checkpoint->integrity == QUENCH_ABSENT || checkpoint->integrity == QUENCH_DAMAGED)
        return QUENCH_OK;
    if (transfer_head(&checkpoint->head, &checkpoint->sections[QUENCH_SECTION_HEAD], error) ==
        QUENCH_OK)
        return QUENCH_OK;
    quench_checkpoint_free(checkpoint);
    return quench_error_prefix(error, "%s: ", path);
}

static void note_name(void *context, const char *folder, const char *name)
{
    struct quench_name_set *set = context;
    size_t length = strcspn(name, ".");
    if (name[length] && strcmp(name + length, ".prev") != 0) {
        if (set->sweeps)
            quench_sweep_temporary(folder, name);
    } else if (quench_reserve(&set->hashes, &set->capacity, set->count + 1, sizeof *set->hashes)) {
        set->hashes[set->count++] = quench_checksum(name, length);
    } else {
        set->is_incomplete = true;
    }
}

static int compare_hashes(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Whether the folder of `path`, which `set` stands for, has its last name. */
static int holds(struct quench_name_set *set, bool sweeps, char *path, bool *is_there,
                 struct quench_error *error)
{
    char *slash = strrchr(path, '/');
    if (!set->is_listed) {
        set->sweeps = sweeps;
        *slash = '\0';
        int status = quench_list_folder(path, note_name, set, error);
        *slash = '/';
        QUENCH_TRY(status);
        if (set->is_incomplete)
            return quench_out_of_memory(error);
        if (set->count > 0)
            qsort(set->hashes, set->count, sizeof *set->hashes, compare_hashes);
        set->is_listed = true;
    }
    uint64_t hash = quench_checksum(slash + 1, strlen(slash + 1));
    *is_there =
        set->count > 0 && bsearch(&hash, set->hashes, set->count, sizeof hash, compare_hashes);
    return QUENCH_OK;
}

int quench_checkpoint_find(struct quench_checkpoint_index *index,
                           struct quench_checkpoint_name name, bool head_only,
                           struct quench_checkpoint *checkpoint, struct quench_error *error)
{
    char path[QUENCH_PATH_SIZE];
    bool is_there;
    memset(checkpoint, 0, sizeof *checkpoint);
    char *slash = strrchr(quench_checkpoint_path(path, index->work, name), '/');
    *slash = '\0';
    QUENCH_TRY(holds(&index->top, false, path, &is_there, error));
    *slash = '/';
    if (is_there)
        QUENCH_TRY(holds(&index->folders[quench_checkpoint_folder(name)], index->sweeps, path,
                         &is_there, error));
    return is_there ? quench_checkpoint_read(path, head_only, checkpoint, error) : QUENCH_OK;
}

void quench_checkpoint_index_free(struct quench_checkpoint_index *index)
{
    free(index->top.hashes);
    for (size_t k = 0; k < QUENCH_TASK_FOLDERS; k++)
        free(index->folders[k].hashes);
    *index = (struct quench_checkpoint_index){.work = index->work, .sweeps = index->sweeps};
}

void quench_checkpoint_free(struct quench_checkpoint *checkpoint)
{
    quench_sections_free(checkpoint->sections, QUENCH_SECTION_COUNT);
}

enum quench_task_status quench_head_status(const struct quench_head *head, uint64_t run_digest)
{
    if (head->status == QUENCH_TASK_DONE && head->run_digest != run_digest)
        return QUENCH_TASK_PARTIAL;
    return (enum quench_task_status)head->status;
}

static void transfer_shape(struct quench_archive *archive, const char *name, size_t shape[3])
{
    archive->scope = "shape";
    quench_archive_field(archive, name, QUENCH_U64, shape, 3);
    archive->scope = "values";
}

void quench_array_save(struct quench_archive *archive, const char *name, const size_t shape[3],
                       double *values)
{
    transfer_shape(archive, name, (size_t[]){shape[0], shape[1], shape[2]});
    quench_archive_field(archive, name, QUENCH_F64, values, shape[0] * shape[1] * shape[2]);
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

void quench_array_load(struct quench_archive *archive, const char *name, const size_t shape[3],
                       double *values)
{
    archive->scope = "values";
    ptrdiff_t length = quench_archive_length(archive, name);
    if (length <= 0)
        return;
    size_t stored[3] = {0};
    transfer_shape(archive, name, stored);
    size_t count = stored[0] * stored[1] * stored[2];
    if (stored[0] <= shape[0] && stored[1] == shape[1] && stored[2] == shape[2]) {
        quench_archive_field(archive, name, QUENCH_F64, values, count);
        return;
    }
    double *all = calloc((size_t)length, sizeof *all);
    if (!all) {
        (void)quench_out_of_memory(&archive->error);
        return;
    }
    quench_archive_field(archive, name, QUENCH_F64, all, count);
    for (size_t i = 0; i < least(stored[0], shape[0]) && count == (size_t)length; i++)
        for (size_t j = 0; j < least(stored[1], shape[1]); j++)
            memcpy(values + (i * shape[1] + j) * shape[2], all + (i * stored[1] + j) * stored[2],
                   least(stored[2], shape[2]) * sizeof *all);
    free(all);
}
