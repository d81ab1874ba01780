/* Formats that Quench does not read, told from a file's first bytes so that the user learns what
 * the file is and how to convert it. */
#ifndef QUENCH_STORE_FORMATS_FOREIGN_H
#define QUENCH_STORE_FORMATS_FOREIGN_H

#include <stddef.h>

/* Each gives a whole message, or NULL. The binary formats are certain. The text formats are a
 * guess, for a file that has failed to be any of ours. */
const char *quench_foreign_binary(const unsigned char *head, size_t size);
const char *quench_foreign_text(const unsigned char *head, size_t size);

#endif
