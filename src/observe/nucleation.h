/* Which samples count as crystallised. */
#ifndef QUENCH_OBSERVE_NUCLEATION_H
#define QUENCH_OBSERVE_NUCLEATION_H

#include "observe/observer.h"

/* Needs the sample's crystal_yield and ordered_fraction. */
bool quench_is_crystal(const struct quench_system *system, const struct quench_record *record,
                       size_t sample);

/* The first such sample, or `samples` if there is none. */
size_t quench_first_crystal(const struct quench_system *system, const struct quench_record *record,
                            size_t samples);

#endif
