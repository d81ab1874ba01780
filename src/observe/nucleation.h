/* Which samples count as crystallised. */
#ifndef QUENCH_OBSERVE_NUCLEATION_H
#define QUENCH_OBSERVE_NUCLEATION_H

#include "observe/observer.h"

/* Needs the sample's crystal_yield and, but for a dilute system with short bonds, its q6 analysis.
 */
bool quench_is_crystal(const struct quench_system *system, const struct quench_record *record,
                       size_t sample);

/* The share of the box that spheres in contact would fill. */
double quench_contact_packing(const struct quench_system *system);

#endif
