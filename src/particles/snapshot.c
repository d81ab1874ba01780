#include "particles/snapshot.h"

#include <stdlib.h>

#include "core/error.h"
#include "core/memory.h"

int quench_snapshot_prepare(struct quench_snapshot *snapshot, const struct quench_frame *pattern,
                            struct quench_error *error)
{
    snapshot->tally_count = 0;
    QUENCH_TRY(quench_resize(snapshot->displacement, pattern->count, error));
    return quench_frame_copy(&snapshot->frame, pattern, error);
}

void quench_snapshot_free(struct quench_snapshot *snapshot)
{
    quench_frame_free(&snapshot->frame);
    quench_frame_free(&snapshot->other);
    free(snapshot->displacement);
    *snapshot = (struct quench_snapshot){0};
}
