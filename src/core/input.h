/* The bytes of a file or a pipe, block by block, and unpacked if gzip has packed them. */
#ifndef QUENCH_CORE_INPUT_H
#define QUENCH_CORE_INPUT_H

#include <stddef.h>

#include <quench/error.h>

struct quench_input;

/* Close it after a failure too. */
int quench_input_open(const char *path, struct quench_input **input, struct quench_error *error);

/* The next block, valid until the next call; its size is 0 at the end. The first holds some
 * thousand bytes unless there are fewer, and later ones what a pipe has ready. Messages leave the
 * path to the caller. */
int quench_input_next(struct quench_input *input, const unsigned char **block, size_t *size,
                      struct quench_error *error);

void quench_input_close(struct quench_input *input);

/* "cannot read PATH: ...". It is a failure if the errno may pass, and else bad input. */
int quench_input_failure(const char *path, int cause, struct quench_error *error);

#endif
