#include "store/history.h"

#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

size_t quench_history_stages(const struct quench_history *history, int32_t length,
                             double (*stages)[QUENCH_STAGE_SIZE])
{
    size_t count = 0;
    for (int32_t at = length; at != QUENCH_NO_LENGTH; at = history->lengths[at].parent)
        count++;
    for (size_t s = count; stages && s-- > 0; length = history->lengths[length].parent)
        memcpy(stages[s], history->lengths[length].stage, sizeof *stages);
    return count;
}

int32_t quench_history_add(struct quench_history *history, int32_t parent,
                           const double stage[QUENCH_STAGE_SIZE])
{
    for (int32_t k = 0; k < history->count; k++)
        if (history->lengths[k].parent == parent &&
            quench_is_same_stage(history->lengths[k].stage, stage))
            return k;
    if (history->count == QUENCH_MAX_LENGTHS ||
        quench_history_stages(history, parent, NULL) == QUENCH_MAX_STAGES)
        return QUENCH_NO_LENGTH;
    struct quench_length *length = &history->lengths[history->count];
    *length = (struct quench_length){.parent = parent};
    memcpy(length->stage, stage, sizeof length->stage);
    struct quench_key key = {{0}};
    for (int32_t at = history->count; at != QUENCH_NO_LENGTH; at = history->lengths[at].parent)
        key = quench_key_mix(key, history->lengths[at].stage, sizeof length->stage);
    length->name = quench_key_digest(key) | 1;
    return history->count++;
}

int32_t quench_history_add_all(struct quench_history *history,
                               const struct quench_manifest *manifest)
{
    int32_t length = QUENCH_NO_LENGTH;
    for (size_t s = 0; s < manifest->stage_count; s++)
        if ((length = quench_history_add(history, length, manifest->stages[s])) == QUENCH_NO_LENGTH)
            break;
    return length;
}

bool quench_history_in_line(const struct quench_history *history, int32_t first, int32_t second)
{
    int32_t earlier = first < second ? first : second, later = first < second ? second : first;
    while (later > earlier)
        later = history->lengths[later].parent;
    return later == earlier;
}

static int transfer_length(struct quench_length *length, char **run, struct quench_archive *archive,
                           struct quench_error *error)
{
    quench_archive_field(archive, "stage", QUENCH_F64, length->stage, QUENCH_STAGE_SIZE);
    quench_archive_field(archive, "parent", QUENCH_I32, &length->parent, 1);
    quench_archive_field(archive, "name", QUENCH_U64, &length->name, 1);
    ptrdiff_t size = archive->loading ? quench_archive_length(archive, "run")
                     : *run           ? (ptrdiff_t)strlen(*run)
                                      : -1;
    if (size >= 0 && archive->loading && !(*run = quench_allocate((size_t)size + 1, 1)))
        return quench_out_of_memory(error);
    if (size >= 0)
        quench_archive_field(archive, "run", QUENCH_U8, *run, (size_t)size);
    return quench_archive_check(archive, error);
}

int quench_history_transfer(struct quench_history *history, char *runs[QUENCH_MAX_LENGTHS],
                            const struct quench_manifest *manifest, struct quench_archive *archive,
                            struct quench_error *error)
{
    /* Format 1 has one checkpoint per task, which went on from stage to stage. */
    bool is_kept = !archive->loading || quench_archive_length(archive, "lengths") > 0;
    if (is_kept)
        quench_archive_field(archive, "lengths", QUENCH_I32, &history->count, 1);
    if (history->count < 0 || history->count > QUENCH_MAX_LENGTHS)
        return quench_fail(error, "more than %d lengths", QUENCH_MAX_LENGTHS);
    int status = QUENCH_OK;
    for (int32_t k = 0; k < history->count && status == QUENCH_OK; k++) {
        char scope[32];
        snprintf(scope, sizeof scope, "length %d", (int)k);
        archive->scope = scope;
        status = transfer_length(&history->lengths[k], &runs[k], archive, error);
        archive->scope = NULL;
        int32_t parent = history->lengths[k].parent;
        if (status == QUENCH_OK && (parent < QUENCH_NO_LENGTH || parent >= k ||
                                    quench_history_stages(history, k, NULL) > QUENCH_MAX_STAGES))
            status = quench_fail(error, "its lengths are out of order");
    }
    if (status != QUENCH_OK || !archive->loading)
        return status;
    if ((history->current = quench_history_add_all(history, manifest)) == QUENCH_NO_LENGTH)
        return quench_fail(error, "it has no length");
    if (!is_kept)
        history->lengths[history->current].name = 0;
    return QUENCH_OK;
}
