/* Every length that a campaign has been given. They form a tree: a length is the stage that one
 * job asked for, after the stages of its parent. Each has checkpoints of its own, so going back to
 * an earlier length, or on from there, never overwrites the work of another. */
#ifndef QUENCH_STORE_HISTORY_H
#define QUENCH_STORE_HISTORY_H

#include "store/manifest.h"

enum { QUENCH_MAX_LENGTHS = 1024, QUENCH_NO_LENGTH = -1 };

struct quench_length {
    double stage[QUENCH_STAGE_SIZE];
    int32_t parent; /* it comes earlier in the list; or QUENCH_NO_LENGTH */
    uint64_t name;  /* in the names of its checkpoints: 0 for the campaign's first length */
    bool is_usable; /* it measures nothing in another way than the job in hand; not saved */
};

/* It holds no pointers, so ranks share it as bytes. */
struct quench_history {
    int32_t count, current;
    struct quench_length lengths[QUENCH_MAX_LENGTHS];
};

/* The child of `parent` with this stage, added if need be; QUENCH_NO_LENGTH if there is no room. */
int32_t quench_history_add(struct quench_history *history, int32_t parent,
                           const double stage[QUENCH_STAGE_SIZE]);

/* The same for all the stages of a manifest, from the root. */
int32_t quench_history_add_all(struct quench_history *history,
                               const struct quench_manifest *manifest);

/* Fills in a length's stages from the first, and returns how many there are. */
size_t quench_history_stages(const struct quench_history *history, int32_t length,
                             double (*stages)[QUENCH_STAGE_SIZE]);

/* Whether one of two lengths was reached by way of the other, or they are the same. */
bool quench_history_in_line(const struct quench_history *history, int32_t first, int32_t second);

/* Saves, or loads into a zeroed history, after the manifest, whose stages are the current length.
 * runs[length] is that length's `run` section as store/parameters.h writes it, or NULL. */
int quench_history_transfer(struct quench_history *history, char *runs[QUENCH_MAX_LENGTHS],
                            const struct quench_manifest *manifest, struct quench_archive *archive,
                            struct quench_error *error);

#endif
