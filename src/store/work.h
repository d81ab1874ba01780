/* The work folder beside a result file: OUT.h5.work/{lock, manifest, tasks/}. */
#ifndef QUENCH_STORE_WORK_H
#define QUENCH_STORE_WORK_H

#include "store/checksummed_file.h"
#include "store/history.h"

/* With room to spare for the names inside the folder. */
struct quench_paths {
    char result[QUENCH_PATH_SIZE - 256];
    char work[QUENCH_PATH_SIZE - 128];
};

/* Follows a symbolic link, which renaming would replace. */
int quench_paths_make(struct quench_paths *paths, const char *output, struct quench_error *error);

/* Refuses an output that cannot be written or whose disk could never hold `bytes`. Makes the work
 * folder, and tells whether it was new. */
int quench_work_prepare(const struct quench_paths *paths, double bytes, bool *is_new,
                        struct quench_error *error);

/* Takes back a new folder that holds only its lock. */
void quench_work_abandon(const struct quench_paths *paths);

/* An empty file, as mktemp leaves, is none. */
int quench_work_find_result(const struct quench_paths *paths, bool *has_result,
                            struct quench_error *error);

/* What the file `manifest` holds. Zero it first. */
struct quench_work {
    struct quench_manifest manifest; /* of the last job that ran */
    struct quench_history history;
    bool is_format_1, is_damaged;
    char *runs[QUENCH_MAX_LENGTHS]; /* as for quench_history_transfer */
};

/* It stays empty if the folder has no manifest, or only a damaged one. */
int quench_work_load(const struct quench_paths *paths, struct quench_work *work,
                     struct quench_error *error);

/* Writes this manifest with the history of `work`. */
int quench_work_write(const struct quench_paths *paths, struct quench_manifest *manifest,
                      struct quench_work *work, struct quench_error *error);

void quench_work_free(struct quench_work *work);

/* A mark stays in the folder while ranks write the result together, and so outlives a hang or a
 * crash. Setting or clearing it returns whether it was set before. */
bool quench_work_mark_parallel(const struct quench_paths *paths, bool is_set);

/* Removes the checkpoints, the result file and the manifest. */
int quench_work_discard(const struct quench_paths *paths, struct quench_error *error);

#endif
