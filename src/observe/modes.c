#include "observe/modes.h"

#include "particles/box.h"

double quench_wave_number(struct quench_wave wave, const double box[3])
{
    double x = wave.index[0] / box[0], y = wave.index[1] / box[1], z = wave.index[2] / box[2];
    return 2 * M_PI * sqrt(x * x + y * y + z * z);
}

/* Rounds a uniform point of a shell that is wide enough to hold the whole cell of every wave. */
bool quench_wave_draw(struct quench_random *random, const double box[3], int dimensions, double low,
                      double high, struct quench_wave *wave)
{
    double margin = quench_wave_number((struct quench_wave){{1, 1, dimensions == 3}}, box) / 2;
    double inner = fmax(0, low - margin), outer = high + margin, direction[3] = {0};
    inner *= dimensions == 3 ? inner * inner : inner;
    outer *= dimensions == 3 ? outer * outer : outer;
    double length =
        quench_side_of(inner + (outer - inner) * quench_random_uniform(random), dimensions);
    if (dimensions == 3) {
        quench_random_direction(random, direction);
    } else {
        double angle = 2 * M_PI * quench_random_uniform(random);
        direction[0] = cos(angle);
        direction[1] = sin(angle);
    }
    for (int k = 0; k < 3; k++) {
        double index = round(length * direction[k] * box[k] / (2 * M_PI));
        if (fabs(index) > 1e7) /* past this, 32 bits of position say too little of the phase */
            return false;
        wave->index[k] = (int32_t)index;
    }
    double number = quench_wave_number(*wave, box);
    return number > 0 && number >= low && number < high;
}
