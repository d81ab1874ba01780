#include "store/manifest.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "store/parameters.h"

struct quench_indexed_key {
    struct quench_key key;
    size_t replicas, point;
};

bool quench_is_same_stage(const double first[QUENCH_STAGE_SIZE],
                          const double second[QUENCH_STAGE_SIZE])
{
    for (int k = 0; k < QUENCH_STAGE_SIZE; k++)
        if (first[k] != second[k] && !(isnan(first[k]) && isnan(second[k])))
            return false;
    return true;
}

static int compare_keys(const void *first, const void *second)
{
    const struct quench_indexed_key *a = first, *b = second;
    int order = memcmp(&a->key, &b->key, sizeof a->key);
    if (order != 0)
        return order;
    if (a->replicas != b->replicas)
        return a->replicas > b->replicas ? -1 : 1;
    return (a->point > b->point) - (a->point < b->point);
}

int quench_manifest_index(struct quench_manifest *manifest, struct quench_error *error)
{
    QUENCH_TRY(quench_resize(manifest->index, manifest->count, error));
    struct quench_point *points = manifest->points;
    for (size_t p = 0; p < manifest->count; p++)
        manifest->index[p] = (struct quench_indexed_key){points[p].key, points[p].replicas, p};
    qsort(manifest->index, manifest->count, sizeof *manifest->index, compare_keys);
    for (size_t p = 0; p < manifest->count; p++)
        points[p].twin = (size_t)(quench_manifest_find(manifest, points[p].key) - points);
    return QUENCH_OK;
}

const struct quench_point *quench_manifest_find(const struct quench_manifest *manifest,
                                                struct quench_key key)
{
    size_t low = 0, high = manifest->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (memcmp(&manifest->index[middle].key, &key, sizeof key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == manifest->count || memcmp(&manifest->index[low].key, &key, sizeof key) != 0)
        return NULL;
    return &manifest->points[manifest->index[low].point];
}

char *quench_manifest_parameters(const struct quench_manifest *manifest,
                                 const struct quench_point *point)
{
    return quench_parameters_merge(manifest->parameters, point->parameters);
}

/* The common parameters come first, then each point's. */
static char **text_at(struct quench_manifest *manifest, size_t k)
{
    return k == 0 ? &manifest->parameters : &manifest->points[k - 1].parameters;
}

static bool transfer_texts(struct quench_manifest *manifest, struct quench_archive *archive)
{
    size_t size = 0;
    for (size_t k = 0; k <= manifest->count && !archive->loading; k++)
        size += strlen(*text_at(manifest, k)) + 1;
    quench_archive_field(archive, "text_size", QUENCH_U64, &size, 1);
    char *joined = quench_allocate(size + 1, 1), *at = joined;
    if (!joined)
        return false;
    for (size_t k = 0; k <= manifest->count && !archive->loading; k++)
        at = stpcpy(at, *text_at(manifest, k)) + 1;
    quench_archive_field(archive, "parameters", QUENCH_U8, joined, size);
    bool whole = true;
    for (size_t k = 0; k <= manifest->count && archive->loading && whole; k++) {
        whole = at < joined + size && (*text_at(manifest, k) = strdup(at)) != NULL;
        at += whole ? strlen(at) + 1 : 0;
    }
    free(joined);
    return whole;
}

int quench_manifest_transfer(struct quench_manifest *manifest, struct quench_archive *archive,
                             struct quench_error *error)
{
    size_t count = manifest->count;
    quench_archive_field(archive, "points", QUENCH_U64, &count, 1);
    quench_archive_field(archive, "stage_count", QUENCH_U64, &manifest->stage_count, 1);
    if (manifest->stage_count > QUENCH_MAX_STAGES)
        return quench_fail(error, "more than %d stages", QUENCH_MAX_STAGES);
    if (archive->loading && !(manifest->points = quench_allocate(count, sizeof *manifest->points)))
        return quench_out_of_memory(error);
    manifest->count = count;
    quench_archive_field(archive, "stages", QUENCH_F64, manifest->stages,
                         manifest->stage_count * QUENCH_STAGE_SIZE);
    quench_archive_member(archive, "key", QUENCH_U32, manifest->points, key, count);
    quench_archive_member(archive, "run_digest", QUENCH_U64, manifest->points, run_digest, count);
    quench_archive_member(archive, "replicas", QUENCH_U64, manifest->points, replicas, count);
    quench_archive_member(archive, "end", QUENCH_F64, manifest->points, end, count);
    quench_archive_member(archive, "cost", QUENCH_F64, manifest->points, cost, count);
    bool whole = transfer_texts(manifest, archive);
    QUENCH_TRY(quench_archive_check(archive, error));
    if (!whole)
        return quench_out_of_memory(error);
    return archive->loading ? quench_manifest_index(manifest, error) : QUENCH_OK;
}

void quench_manifest_free(struct quench_manifest *manifest)
{
    for (size_t p = 0; p < manifest->count; p++)
        free(manifest->points[p].parameters);
    free(manifest->points);
    free(manifest->parameters);
    free(manifest->index);
    memset(manifest, 0, sizeof *manifest);
}

const char *quench_key_format(struct quench_key key, char text[QUENCH_KEY_TEXT_SIZE])
{
    snprintf(text, QUENCH_KEY_TEXT_SIZE, "%08x%08x%08x%08x", key.word[0], key.word[1], key.word[2],
             key.word[3]);
    return text;
}

bool quench_key_parse(const char *text, struct quench_key *key)
{
    if (strspn(text, "0123456789abcdef") != QUENCH_KEY_TEXT_SIZE - 1)
        return false;
    for (size_t w = 0; w < 4; w++) {
        char digits[9] = {0};
        memcpy(digits, text + 8 * w, 8);
        key->word[w] = (uint32_t)strtoul(digits, NULL, 16);
    }
    return true;
}

uint64_t quench_key_digest(struct quench_key key)
{
    return (uint64_t)key.word[0] << 32 | key.word[1];
}
