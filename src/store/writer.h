/* Fills an empty result file with numbers. Each rank writes its own consecutive rows, where a row
 * is what one task or one point holds of a dataset, through small buffers. */
#ifndef QUENCH_STORE_WRITER_H
#define QUENCH_STORE_WRITER_H

#include <stdint.h>

#include "store/file_system.h"
#include "store/layout.h"

struct quench_writer;

/* Starts HDF5. Call it before MPI_Init. */
void quench_store_start(void);

/* With `parallel`, all ranks of MPI_COMM_WORLD open the file together through MPI-IO. Whatever it
 * returns, close the writer on all of them. */
int quench_writer_open(const char *path, const struct quench_layout *layout, bool parallel,
                       struct quench_writer **writer, struct quench_error *error);

/* Room for a row of one of the layout's datasets, filled with NaN, valid until the next row. */
double *quench_writer_row(struct quench_writer *writer, const struct quench_dataset *dataset,
                          size_t row);

/* Bytes of the `state` dataset; zeros if `bytes` is NULL. */
void quench_writer_state(struct quench_writer *writer, size_t offset, const void *bytes,
                         size_t size);

/* Writes what is buffered, syncs, and reports the first failure of any write. A failure leaves its
 * errno, and in a parallel file has HDF5's own words alone for its message. `digest` stands for all
 * that this rank has written. */
int quench_writer_flush(struct quench_writer *writer, uint32_t *digest, struct quench_error *error);

/* `is_sound`: every rank has flushed without a failure. All must say the same. */
int quench_writer_close(struct quench_writer *writer, bool is_sound, struct quench_error *error);

/* Reads one of `parts` slices of a closed file back. If nothing was lost, the digests of all slices
 * add up to those of all writers, modulo 2^32. */
int quench_writer_read_back(const char *path, const struct quench_layout *layout, size_t part,
                            size_t parts, uint32_t *digest, struct quench_error *error);

#endif
