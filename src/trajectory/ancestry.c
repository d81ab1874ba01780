#include "trajectory/ancestry.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"

struct quench_crossing *quench_crossing_make(struct quench_crossing *parent, size_t size,
                                             uint64_t checks_since_parent,
                                             const double *configuration, size_t width)
{
    struct quench_crossing *made = malloc(sizeof *made + width * sizeof *configuration);
    if (!made)
        return NULL;
    *made = (struct quench_crossing){.parent = quench_crossing_hold(parent),
                                     .holders = 1,
                                     .size = size,
                                     .checks = checks_since_parent + (parent ? parent->checks : 0)};
    if (configuration)
        memcpy(made->configuration, configuration, width * sizeof *configuration);
    return made;
}

struct quench_crossing *quench_crossing_hold(struct quench_crossing *crossing)
{
    if (crossing)
        crossing->holders++;
    return crossing;
}

void quench_crossing_release(struct quench_crossing *crossing)
{
    while (crossing && --crossing->holders == 0) {
        struct quench_crossing *parent = crossing->parent;
        free(crossing);
        crossing = parent;
    }
}

/* Every crossing once, each after its parent. */
struct roll {
    struct quench_crossing **at;
    size_t count, capacity;
};

static bool enrol(struct roll *roll, struct quench_crossing *crossing)
{
    while (crossing && !crossing->place) {
        struct quench_crossing *oldest = crossing;
        while (oldest->parent && !oldest->parent->place)
            oldest = oldest->parent;
        if (!quench_reserve(&roll->at, &roll->capacity, roll->count + 1, sizeof(void *)))
            return false;
        roll->at[roll->count++] = oldest;
        oldest->place = roll->count;
    }
    return true;
}

static void transfer_configuration(struct quench_crossing *crossing, size_t index, size_t width,
                                   struct quench_archive *archive)
{
    char name[48];
    snprintf(name, sizeof name, "configuration_%zu", index);
    quench_archive_field(archive, name, QUENCH_F64, crossing->configuration, width);
}

enum { PARENT, SIZE, CHECKS, FACTS };

static int save(struct quench_crossing **slots, size_t count, size_t width, uint64_t *places,
                struct quench_archive *archive, struct quench_error *error)
{
    struct roll roll = {0};
    bool has_memory = true;
    for (size_t k = 0; k < count && has_memory; k++) {
        has_memory = enrol(&roll, slots[k]);
        places[k] = slots[k] ? slots[k]->place : 0;
    }
    uint64_t(*facts)[FACTS] = quench_allocate(roll.count, sizeof *facts);
    has_memory = has_memory && facts;
    for (size_t k = 0; k < roll.count && has_memory; k++) {
        facts[k][PARENT] = roll.at[k]->parent ? roll.at[k]->parent->place : 0;
        facts[k][SIZE] = roll.at[k]->size;
        facts[k][CHECKS] = roll.at[k]->checks;
    }
    if (has_memory) {
        quench_archive_field(archive, "slots", QUENCH_U64, places, count);
        quench_archive_field(archive, "crossings", QUENCH_U64, facts, FACTS * roll.count);
    }
    for (size_t k = 0; k < roll.count; k++) {
        transfer_configuration(roll.at[k], k, width, archive);
        roll.at[k]->place = 0;
    }
    free(facts);
    free((void *)roll.at);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

/* `made` has NULL at place 0. */
static int revive(struct quench_crossing **made, const uint64_t (*facts)[FACTS], size_t count,
                  size_t width, struct quench_archive *archive, struct quench_error *error)
{
    for (size_t k = 0; k < count; k++) {
        if (facts[k][PARENT] > k)
            return quench_fail(error, "a saved configuration comes before its parent");
        made[k + 1] = quench_crossing_make(made[facts[k][PARENT]], facts[k][SIZE], 0, NULL, width);
        if (!made[k + 1])
            return quench_out_of_memory(error);
        made[k + 1]->checks = facts[k][CHECKS];
        transfer_configuration(made[k + 1], k, width, archive);
    }
    return QUENCH_OK;
}

static int load(struct quench_crossing **slots, size_t count, size_t width, uint64_t *places,
                struct quench_archive *archive, struct quench_error *error)
{
    ptrdiff_t length = quench_archive_length(archive, "crossings");
    size_t saved = length > 0 ? (size_t)length / FACTS : 0;
    uint64_t(*facts)[FACTS] = quench_allocate(saved, sizeof *facts);
    struct quench_crossing **made = (struct quench_crossing **)calloc(saved + 1, sizeof(void *));
    int status = facts && made ? QUENCH_OK : quench_out_of_memory(error);
    if (facts && made) {
        quench_archive_field(archive, "slots", QUENCH_U64, places, count);
        quench_archive_field(archive, "crossings", QUENCH_U64, facts, FACTS * saved);
        status = revive(made, facts, saved, width, archive, error);
        for (size_t k = 0; k < count && status == QUENCH_OK; k++)
            if (places[k] <= saved)
                slots[k] = quench_crossing_hold(made[places[k]]);
            else
                status = quench_fail(error, "a saved configuration is missing");
        for (size_t k = 0; k <= saved; k++)
            quench_crossing_release(made[k]);
    }
    free(facts);
    free((void *)made);
    return status;
}

int quench_crossings_transfer(struct quench_crossing **slots, size_t count, size_t width,
                              struct quench_archive *archive, struct quench_error *error)
{
    uint64_t *places;
    QUENCH_TRY(quench_new(places, count, error));
    int status = (archive->loading ? load : save)(slots, count, width, places, archive, error);
    free(places);
    return status == QUENCH_OK ? quench_archive_check(archive, error) : status;
}
