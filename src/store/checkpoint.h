/* One task's file in the work folder: OUT.h5.work/tasks/XX/KEY-REPLICA, followed by -LENGTH for
 * all lengths but the campaign's first. The name depends on the task's values alone, so that any
 * grid that holds the task finds it. */
#ifndef QUENCH_STORE_CHECKPOINT_H
#define QUENCH_STORE_CHECKPOINT_H

#include "core/random.h"
#include "store/checksummed_file.h"

/* The values of the `status` dataset. */
enum quench_task_status {
    QUENCH_TASK_PENDING,
    QUENCH_TASK_PARTIAL,
    QUENCH_TASK_DONE,
    QUENCH_TASK_FAILED,
};

enum {
    QUENCH_SECTION_HEAD,    /* the struct below */
    QUENCH_SECTION_STATE,   /* what the method and the observers need to go on */
    QUENCH_SECTION_OUTPUTS, /* what has been measured, as arrays */
    QUENCH_SECTION_COUNT,
};

struct quench_head {
    int32_t status;
    uint64_t run_digest; /* the point's, when the task was saved */
    uint64_t moves;
    double time;                                             /* reached */
    double seconds, analysis_seconds;                        /* of CPU time */
    char message[sizeof((struct quench_error *)0)->message]; /* why it failed */
};

struct quench_checkpoint {
    struct quench_head head;
    enum quench_integrity integrity;
    struct quench_archive sections[QUENCH_SECTION_COUNT];
};

struct quench_checkpoint_name {
    struct quench_key key;
    size_t replica;
    uint64_t length; /* the name of a struct quench_length */
};

enum { QUENCH_TASK_FOLDERS = 256 };

unsigned quench_checkpoint_folder(struct quench_checkpoint_name name);

const char *quench_checkpoint_path(char path[QUENCH_PATH_SIZE], const char *work,
                                   struct quench_checkpoint_name name);

/* Writes the head with the state and the outputs that the caller has saved into `sections`. */
int quench_checkpoint_write(const char *path, struct quench_checkpoint *checkpoint,
                            struct quench_error *error);

/* With nothing to read, the head is that of a pending task. */
int quench_checkpoint_read(const char *path, bool head_only, struct quench_checkpoint *checkpoint,
                           struct quench_error *error);

/* Which checkpoints there are, as of the first look into each folder. Set the first two members. */
struct quench_checkpoint_index {
    const char *work;
    bool sweeps; /* removes the temporary files of dead processes on the way */
    struct quench_name_set {
        bool is_listed, is_incomplete, sweeps;
        uint64_t *hashes;
        size_t count, capacity;
    } top, folders[QUENCH_TASK_FOLDERS];
};

/* quench_checkpoint_read for one that may be missing. It looks up no name that is not there. */
int quench_checkpoint_find(struct quench_checkpoint_index *index,
                           struct quench_checkpoint_name name, bool head_only,
                           struct quench_checkpoint *checkpoint, struct quench_error *error);

void quench_checkpoint_index_free(struct quench_checkpoint_index *index);

void quench_checkpoint_free(struct quench_checkpoint *checkpoint);

/* A task that was done before its run grew, or before a threshold changed, is partial now. */
enum quench_task_status quench_head_status(const struct quench_head *head, uint64_t run_digest);

/* An output is an array of three dimensions, of which the unused ones have length 1. */
void quench_array_save(struct quench_archive *archive, const char *name, const size_t shape[3],
                       double *values);

/* Loads the part that fits into `shape` and leaves the rest, or all if there is no such array. */
void quench_array_load(struct quench_archive *archive, const char *name, const size_t shape[3],
                       double *values);

#endif
