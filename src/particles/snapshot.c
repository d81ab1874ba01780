#include "particles/snapshot.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

int quench_snapshot_prepare(struct quench_snapshot *snapshot, const struct quench_frame *pattern,
                            struct quench_error *error)
{
    snapshot->tally_count = 0;
    if (!quench_reallocate(&snapshot->displacement, pattern->count, sizeof *snapshot->displacement))
        return quench_out_of_memory(error);
    return quench_frame_copy(&snapshot->frame, pattern, error);
}

void quench_snapshot_free(struct quench_snapshot *snapshot)
{
    quench_frame_free(&snapshot->frame);
    quench_frame_free(&snapshot->other);
    free(snapshot->displacement);
    *snapshot = (struct quench_snapshot){0};
}
