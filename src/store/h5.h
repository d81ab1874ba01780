/* Small helpers over HDF5, for src/store alone. Each returns false on failure. */
#ifndef QUENCH_STORE_H5_H
#define QUENCH_STORE_H5_H

#include <stdbool.h>

#include <hdf5.h>

/* A file access list that takes no lock, as locks fail on some network file systems and only
 * finished files ever bear a result's name. It also stops HDF5 from printing. */
hid_t quench_h5_access(void);

/* Why HDF5 has failed since quench_h5_forget: the errno of the first system call that let it down,
 * or 0; and its own words for the first failure, or "". */
int quench_h5_cause(void);
const char *quench_h5_reason(void);
void quench_h5_forget(void);

/* Takes errno for the cause if it tells of an I/O error, after calls that hide their failures. */
void quench_h5_note_errno(void);

/* UTF-8 of variable length. The caller closes it. */
hid_t quench_h5_text_type(void);

/* Closes any kind of identifier, and ignores an invalid one. */
bool quench_h5_close(hid_t id);

/* Attributes. A count of 0 makes a scalar. */
bool quench_h5_put_text(hid_t object, const char *name, const char *text);
bool quench_h5_put_numbers(hid_t object, const char *name, hid_t type, const double *numbers,
                           size_t count);

/* A dataset's attributes units, description and long_name, a short label made from its name. */
bool quench_h5_describe(hid_t dataset, const char *name, const char *units,
                        const char *description);

/* Reads or writes the elements first .. first + count - 1, counted with the last dimension
 * running fastest. */
bool quench_h5_transfer(hid_t dataset, bool writing, hid_t type, size_t first, size_t count,
                        void *values);

#endif
