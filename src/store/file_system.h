/* Files on a file system that many nodes share. A call may fail and work a moment later, a node
 * may remember for a minute that a name was missing, and locks may not reach other nodes. */
#ifndef QUENCH_STORE_FILE_SYSTEM_H
#define QUENCH_STORE_FILE_SYSTEM_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

#include <quench/error.h>

enum { QUENCH_PATH_SIZE = 4096, QUENCH_PROCESS_TAG_SIZE = 24 };

/* These explain errno, with the cure where there is one. */
int quench_read_failure(const char *path, struct quench_error *error);
int quench_write_failure(const char *path, struct quench_error *error);

/* Shows each name in a folder to `visit`, again from the first after a passing fault. A listing
 * comes from the server, so it is the one way to learn that a file is missing which neither trusts
 * the node's memory nor adds to it. A missing folder is empty. */
typedef void quench_name_visitor(void *context, const char *folder, const char *name);
int quench_list_folder(const char *folder, quench_name_visitor *visit, void *context,
                       struct quench_error *error);

/* open(2) for a file that should be there, past this node's cache of names and sizes. It gives
 * ENOENT only if the folder's listing agrees. */
int quench_open_uncached(const char *path, int flags);

/* stat(2) in the same way, for a file that may well be missing, which gets a mode of 0. */
int quench_stat_uncached(const char *path, struct stat *about, struct quench_error *error);

/* mkdir(2) that accepts an existing folder. `is_new` may be NULL. */
bool quench_make_folder(const char *path, bool *is_new);

/* "HOST-PID", with a hash for the host's name. */
const char *quench_process_tag(char tag[QUENCH_PROCESS_TAG_SIZE]);

/* Whether a tag is that of a process on this host that has ended. */
bool quench_process_is_gone(const char *tag);

/* Creates the empty file PATH.PURPOSE-TAG, which no other process on any node will use, and returns
 * its descriptor or -1. The purpose is "tmp", or "try" for a file that is never kept. */
int quench_create_temporary(const char *path, const char *purpose, char name[QUENCH_PATH_SIZE]);

/* Removes a folder's entry if it is a temporary file whose maker is dead. */
void quench_sweep_temporary(const char *folder, const char *name);

/* The same for all the temporary files of one path. */
void quench_sweep_temporaries(const char *path);

/* Whether a file of this size could now be made beside `path`. It leaves none. */
int quench_try_writing(const char *path, double bytes, struct quench_error *error);

bool quench_sync_file(const char *path);

/* Gives a finished file its name in one step that survives a crash. A failure leaves errno. */
int quench_publish(const char *temporary, const char *path, struct quench_error *error);

#endif
