#include "observe/centre_of_mass.h"

#include "mc/method.h"

void quench_centre_shift(const struct quench_snapshot *snapshot, double shift[3])
{
    size_t count = snapshot->frame.count;
    double sum[3] = {0};
    for (size_t i = 0; count > 1 && i < count; i++)
        for (int k = 0; k < 3; k++)
            sum[k] += snapshot->displacement[i][k];
    for (int k = 0; k < 3; k++)
        shift[k] = sum[k] / (double)count;
}

double quench_centred_share(size_t count)
{
    return count > 1 ? 1 - 1 / (double)count : 1;
}

bool quench_centre_wanders(const struct quench_subject *subject)
{
    return subject->system->count > 1 && !(subject->traits & QUENCH_COLLISIONS);
}

bool quench_centred_state_transfer(bool centre_wanders, struct quench_archive *archive)
{
    if (archive->loading)
        return !centre_wanders || quench_archive_length(archive, "centred") >= 0;
    quench_archive_field(archive, "centred", QUENCH_U8, NULL, 0);
    return true;
}
