#include "campaign/map_rows.h"

#include "analysis/maps.h"

void quench_map_rows_write(const struct quench_layout *layout, struct quench_writer *writer,
                           size_t point, double *finals, size_t done)
{
    for (size_t k = 0; k < layout->count; k++) {
        const struct quench_dataset *dataset = &layout->datasets[k];
        if (dataset->map == QUENCH_NO_MAP)
            continue;
        struct quench_statistic statistic =
            quench_map_reduce(dataset->map, finals + k * layout->replicas, done);
        const struct quench_dataset *map = &layout->datasets[dataset->map_index];
        *quench_writer_row(writer, map, point) = statistic.value;
        if (dataset->map == QUENCH_MAP_MEAN)
            *quench_writer_row(writer, map + 1, point) = statistic.error;
    }
}
