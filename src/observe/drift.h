/* Whether a series still drifts, or only fluctuates about a steady mean. */
#ifndef QUENCH_OBSERVE_DRIFT_H
#define QUENCH_OBSERVE_DRIFT_H

#include <stddef.h>

/* 1 if it drifts, 0 if not, and NaN if the series is too coarse to tell. Block k lasts the share
 * `shares[k]` of the whole; `residuals[k]` is that share times its mean less the whole's.
 *
 * A steady series that lasts a hundred correlation times is flagged about once in a hundred. A much
 * shorter one is flagged more often, as its slow fluctuations cannot be told from drift. */
double quench_drifts(const double *residuals, const double *shares, size_t count);

#endif
