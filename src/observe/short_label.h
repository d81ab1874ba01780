/* The few words by which an axis names a dataset. */
#ifndef QUENCH_OBSERVE_SHORT_LABEL_H
#define QUENCH_OBSERVE_SHORT_LABEL_H

enum { QUENCH_LABEL_SIZE = 96 };

/* They follow from the name, so a well named dataset needs no entry anywhere: map_crystal_yield is
 * "crystal yield". Returns `label`. */
const char *quench_short_label(const char *name, char label[QUENCH_LABEL_SIZE]);

#endif
