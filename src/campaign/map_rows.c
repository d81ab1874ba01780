#include "campaign/map_rows.h"

#include "analysis/maps.h"

void quench_map_rows_write(const struct quench_layout *layout, struct quench_writer *writer,
                           size_t point, const double *finals, size_t done)
{
    for (size_t k = 0; k < layout->count; k++) {
        const struct quench_dataset *map = &layout->datasets[k];
        const struct quench_map_recipe *recipe = &map->recipe;
        if (recipe->rule == QUENCH_NO_MAP)
            continue;
        struct quench_statistic found = quench_map_combine(
            recipe->rule, finals + recipe->source * layout->replicas,
            recipe->has_partner ? finals + recipe->partner * layout->replicas : NULL, done);
        *quench_writer_row(writer, map, point) = quench_statistic_part(&found, recipe->part);
    }
}
