/* B2*, the second virial coefficient over that of hard spheres (or discs) which touch at the pairs'
 * contact distances. Both are averaged over the pairs of a mixture. */
#ifndef QUENCH_MODEL_SECOND_VIRIAL_H
#define QUENCH_MODEL_SECOND_VIRIAL_H

#include "model/model.h"

bool quench_has_b2(const struct quench_potential *potential);

int quench_reduced_b2(const struct quench_system *system, double temperature, double *b2,
                      struct quench_error *error);

/* So that a result's text does not depend on the last bits of a machine's exp(). */
double quench_round_to_digits(double number, int digits);

/* The lowest temperature at which B2* has this value, to 12 digits. Refuses one that it never has.
 */
int quench_temperature_at_b2(const struct quench_system *system, double b2, double *temperature,
                             struct quench_error *error);

#endif
