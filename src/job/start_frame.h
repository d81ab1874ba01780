/* What a frame from a file needs before a simulation can start from it. */
#ifndef QUENCH_JOB_START_FRAME_H
#define QUENCH_JOB_START_FRAME_H

#include "model/model.h"

/* Divides its lengths by `unit`. Diameters that are all 1 stay, since the file gave none. */
void quench_start_frame_rescale(struct quench_frame *frame, double unit);

/* Refuses any start in which two centres coincide, or a pair's energy is infinite or so high that
 * it cannot have been meant, naming the pair. */
int quench_start_check_energy(const struct quench_system *system, const struct quench_frame *frame,
                              struct quench_error *error);

/* Sets a key to what the frame file has, or refuses a given value that differs from that by more
 * than this share of it. */
int quench_start_adopt(struct quench_settings *settings, const char *key, double actual,
                       double tolerance, struct quench_error *error);

#endif
