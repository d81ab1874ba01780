#include "support/stacks.h"

#include <math.h>
#include <string.h>

#include "support/frame_support.h"

/* Each layer is shifted by a third of the long diagonal of its cell. */
struct quench_frame stacked_layers(const char *layers)
{
    size_t height = strlen(layers);
    struct quench_frame frame =
        blank_frame(36 * height, 6, 3 * sqrt(3), (double)height * sqrt(2.0 / 3));
    for (size_t i = 0; i < frame.count; i++) {
        size_t column = i % 6, row = i / 6 % 6, layer = i / 36;
        double shift = (layers[layer] - 'A') / 3.0;
        frame.position[i][0] = (double)column + 0.5 * (double)row + 1.5 * shift;
        frame.position[i][1] = sqrt(0.75) * ((double)row + shift);
        frame.position[i][2] = sqrt(2.0 / 3) * (double)layer;
    }
    quench_frame_wrap(&frame);
    return frame;
}
