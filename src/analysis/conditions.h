/* Choosing a result's points by their values. */
#ifndef QUENCH_ANALYSIS_CONDITIONS_H
#define QUENCH_ANALYSIS_CONDITIONS_H

#include "store/result.h"

/* Of the chosen points, leaves those that meet a list such as "lambda=0.03,temperature=0.28". It is
 * bad input if none does. */
int quench_conditions_apply(const struct quench_result *result, const char *list, bool *is_chosen,
                            struct quench_error *error);

#endif
