#include "support/shell.h"

#include <math.h>

static const double GOLDEN = 1.618033988749895;

/* Of an icosahedron with edges of 2. */
static void corner(int number, double at[3])
{
    int axis = number / 4;
    at[axis] = 0;
    at[(axis + 1) % 3] = number & 1 ? -1 : 1;
    at[(axis + 2) % 3] = number & 2 ? -GOLDEN : GOLDEN;
}

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* The rotation that takes x, y and z to the rows of m, from the largest of its components. */
static void quaternion_of(double m[3][3], double q[4])
{
    double products[4][4] = {{1 + m[0][0] + m[1][1] + m[2][2]}};
    for (int a = 0; a < 3; a++) {
        int b = (a + 1) % 3, c = (a + 2) % 3;
        products[a + 1][a + 1] = 1 + m[a][a] - m[b][b] - m[c][c];
        products[0][a + 1] = products[a + 1][0] = m[b][c] - m[c][b];
        products[b + 1][c + 1] = products[c + 1][b + 1] = m[b][c] + m[c][b];
    }
    int largest = 0;
    for (int k = 1; k < 4; k++)
        largest = products[k][k] > products[largest][largest] ? k : largest;
    for (int k = 0; k < 4; k++)
        q[k] = products[largest][k] / (2 * sqrt(products[largest][largest]));
}

/* A subunit lies a third of the way along an edge, with its z along it and its y inwards. */
void shell_build(struct quench_frame *frame, size_t first, const double centre[3])
{
    size_t i = first;
    for (int pair = 0; pair < 144; pair++) {
        double from[3], to[3], axes[3][3];
        corner(pair / 12, from);
        corner(pair % 12, to);
        if (fabs(dot(from, to) - GOLDEN) > 1e-9)
            continue;
        for (int k = 0; k < 3; k++) {
            frame->position[i][k] = centre[k] + pow(2, 1.0 / 6) * (from[k] + to[k] / 2);
            axes[2][k] = (to[k] - from[k]) / 2;
            axes[1][k] = -(to[k] + from[k]) / (2 * GOLDEN);
        }
        for (int k = 0; k < 3; k++)
            axes[0][k] = axes[1][(k + 1) % 3] * axes[2][(k + 2) % 3] -
                         axes[1][(k + 2) % 3] * axes[2][(k + 1) % 3];
        quaternion_of(axes, frame->orientation[i++]);
    }
    quench_frame_wrap(frame);
}
