/* The build writes each *.list file from the lines in src/ that begin with QUENCH_MODEL(name),
 * QUENCH_START(name), QUENCH_METHOD(name) or QUENCH_OBSERVER(name). */
#include "job/registry.h"

#define ENTRY(kind, name) extern const struct quench_##kind quench_##kind##_##name;
#include "method.list"
#include "model.list"
#include "observer.list"
#include "start.list"
#undef ENTRY

#define ENTRY(kind, name) &quench_##kind##_##name,

const struct quench_model *const quench_models[] = {
#include "model.list"
    NULL};

const struct quench_start *const quench_starts[] = {
#include "start.list"
    NULL};

const struct quench_method *const quench_methods[] = {
#include "method.list"
    NULL};

const struct quench_observer *const quench_observers[] = {
#include "observer.list"
    NULL};
