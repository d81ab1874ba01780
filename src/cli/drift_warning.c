#include "cli/drift_warning.h"

#include <math.h>
#include <stdio.h>

bool quench_warn_of_drift(const struct quench_study *study, size_t point, const char *name,
                          struct quench_estimate value)
{
    if (isnan(value.mean) || !(value.drifts > 0))
        return false;
    char place[256] = "";
    quench_result_describe(study->result, point, place, sizeof place);
    fprintf(stderr,
            "quench: warning: %s%s%s: %s still drifts in %.0f of %.0f replicas, so values computed "
            "from it may be wrong by more than their errors; lengthen the run and "
            "run.equilibrate\n",
            study->result->path, *place ? " at " : "", place, name, value.drifts,
            quench_study_replicas(study, point));
    return true;
}
