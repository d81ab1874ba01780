#include "store/formats/cell.h"

#include <math.h>
#include <string.h>

#include "core/error.h"
#include "particles/box.h"

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void add(double to[3], double factor, const double vector[3])
{
    for (int k = 0; k < 3; k++)
        to[k] += factor * vector[k];
}

static bool is_period(const struct quench_file_frame *frame, int axis)
{
    return !frame->is_open[axis] && !(axis == 2 && frame->particles.is_two_dimensional);
}

/* Whether each period lies along its axis, but for rounding. */
static bool is_along_axes(const struct quench_file_frame *frame)
{
    double longest = 0, stray = 0;
    for (int v = 0; v < 3; v++)
        for (int k = 0; k < 3 && is_period(frame, v); k++) {
            longest = fmax(longest, fabs(frame->cell[v][k]));
            stray = k == v ? stray : fmax(stray, fabs(frame->cell[v][k]));
        }
    return stray <= 1e-12 * longest;
}

/* Gram-Schmidt: makes axes[v] the unit vector along what `vector` has beyond the other axes, which
 * are unit vectors or zero. Returns the length of that part. */
static double add_axis(double axes[3][3], int v, const double vector[3])
{
    double rest[3] = {vector[0], vector[1], vector[2]};
    for (int u = 0; u < 3; u++)
        if (u != v)
            add(rest, -dot(rest, axes[u]), axes[u]);
    double length = sqrt(dot(rest, rest));
    for (int k = 0; k < 3; k++)
        axes[v][k] = length > 0 ? rest[k] / length : 0;
    return length;
}

int quench_cell_check(const struct quench_file_frame *frame, struct quench_error *error)
{
    double axes[3][3] = {{0}};
    bool is_rectangular = is_along_axes(frame);
    for (int v = 0; v < 3; v++) {
        double length = sqrt(dot(frame->cell[v], frame->cell[v]));
        double side = is_rectangular ? frame->cell[v][v] : length;
        if (!is_period(frame, v) || (v == 2 && length == 0))
            continue;
        if (!(side > 1 / QUENCH_MAX_COORDINATE && side <= QUENCH_MAX_COORDINATE))
            return quench_refuse(error, "",
                                 "the box side along %c is %g; it must be above 0 and at most %g",
                                 'x' + v, side, QUENCH_MAX_COORDINATE);
        if (!(add_axis(axes, v, frame->cell[v]) > 1e-6 * length))
            return quench_refuse(error, "",
                                 "the box has no volume, as its vectors lie in one plane; give "
                                 "three independent ones");
    }
    return QUENCH_OK;
}

void quench_cell_set_sides(struct quench_file_frame *frame, const double sides[3])
{
    memset(frame->cell, 0, sizeof frame->cell);
    for (int k = 0; k < 3; k++) {
        frame->cell[k][k] = sides[k];
        frame->is_open[k] = false;
    }
}

static void find_extent(const struct quench_frame *frame, int k, double *low, double *high)
{
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t i = 0; i < frame->count; i++) {
        *low = fmin(*low, frame->position[i][k]);
        *high = fmax(*high, frame->position[i][k]);
    }
}

int quench_cell_find_dimensions(struct quench_file_frame *frame, struct quench_error *error)
{
    struct quench_frame *particles = &frame->particles;
    double low, high, height = sqrt(dot(frame->cell[2], frame->cell[2]));
    find_extent(particles, 2, &low, &high);
    bool is_flat = low == high && frame->cell[0][2] == 0 && frame->cell[1][2] == 0;
    bool is_claimed = particles->is_two_dimensional || (!frame->is_open[2] && height == 0);
    if (is_claimed && !is_flat)
        return quench_refuse(error, "",
                             "the box is two-dimensional, but z runs from %g to %g; give the box "
                             "a height, or make it open along z",
                             low, high);
    bool is_thin = frame->is_open[2] ? !frame->is_open[0] && !frame->is_open[1]
                                     : height < 2 * quench_frame_sizes(particles).largest;
    particles->is_two_dimensional = is_claimed || (is_flat && is_thin);
    return QUENCH_OK;
}

/* Replaces period v by a shorter one of the same lattice, if the other two offer any. */
static bool shorten(double cell[3][3], int v)
{
    const double *a = cell[(v + 1) % 3], *b = cell[(v + 2) % 3];
    double steps[4][3] = {{0}};
    add(steps[0], 1, a);
    add(steps[1], 1, b);
    for (int k = 0; k < 3; k++) {
        steps[2][k] = a[k] + b[k];
        steps[3][k] = a[k] - b[k];
    }
    for (int s = 0; s < 4; s++) {
        double squared = dot(steps[s], steps[s]);
        double times = squared > 0 ? dot(cell[v], steps[s]) / squared : 0;
        if (fabs(times) > 0.5 + 1e-9) {
            add(cell[v], -round(times), steps[s]);
            return true;
        }
    }
    return false;
}

static double determinant(double m[3][3])
{
    double sum = 0;
    for (int k = 0; k < 3; k++)
        sum += m[0][k] *
               (m[1][(k + 1) % 3] * m[2][(k + 2) % 3] - m[1][(k + 2) % 3] * m[2][(k + 1) % 3]);
    return sum;
}

/* Right-handed axes in which the periods form a lower triangle. The other vectors are zero. */
static void find_axes(double cell[3][3], double axes[3][3])
{
    static const double unit[3][3] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    memset(axes, 0, sizeof unit);
    for (int v = 0; v < 3; v++)
        add_axis(axes, v, cell[v]);
    for (int v = 0; v < 3; v++)
        for (int k = 0; k < 3 && dot(cell[v], cell[v]) == 0; k++)
            if (add_axis(axes, v, unit[(v + k) % 3]) > 0.5)
                break;
    if (determinant(axes) > 0)
        return;
    /* Turning a two-dimensional frame over would move it out of z = 0. */
    int v = dot(cell[2], cell[2]) > 0 || dot(cell[1], cell[1]) == 0 ? 2 : 1;
    add(axes[v], -2, axes[v]);
    add(cell[v], -2, cell[v]);
}

static void turn(double axes[3][3], double vector[3])
{
    double turned[3] = {dot(axes[0], vector), dot(axes[1], vector), dot(axes[2], vector)};
    memcpy(vector, turned, sizeof turned);
}

/* Row k of this table is the quaternion times 4 q[k], so the row of the largest q[k] is safe. */
static void quaternion_of(double m[3][3], double q[4])
{
    const double products[4][4] = {
        {1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
        {m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
        {m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
        {m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]}};
    int best = 0;
    for (int k = 1; k < 4; k++)
        best = products[k][k] > products[best][best] ? k : best;
    for (int k = 0; k < 4; k++)
        q[k] = products[best][k] / (2 * sqrt(products[best][best]));
}

static void turn_particles(double axes[3][3], struct quench_frame *frame)
{
    double by[4];
    quaternion_of(axes, by);
    for (size_t i = 0; i < frame->count; i++) {
        turn(axes, frame->position[i]);
        if (!frame->orientation)
            continue;
        double *q = frame->orientation[i], turned[4] = {by[0] * q[0] - dot(by + 1, q + 1)};
        for (int k = 0; k < 3; k++) {
            int l = 1 + (k + 1) % 3, m = 1 + (k + 2) % 3;
            turned[1 + k] = by[0] * q[1 + k] + q[0] * by[1 + k] + by[l] * q[m] - by[m] * q[l];
        }
        memcpy(q, turned, sizeof turned);
    }
}

/* Gives `cell` the shortest periods as a lower triangle, and turns the particles along. */
static void straighten(const struct quench_file_frame *from, double cell[3][3], double origin[3],
                       struct quench_frame *particles)
{
    enum { MOST_ROUNDS = 1000 };
    bool is_rectangular = is_along_axes(from);
    for (int v = 0; v < 3; v++)
        for (int k = 0; k < 3; k++)
            cell[v][k] = is_period(from, v) && (k == v || !is_rectangular) ? from->cell[v][k] : 0;
    if (is_rectangular)
        return;
    for (int round = 0; round < MOST_ROUNDS; round++)
        if (!shorten(cell, 2) && !shorten(cell, 1) && !shorten(cell, 0))
            break;
    double axes[3][3];
    find_axes(cell, axes);
    for (int v = 0; v < 3; v++) {
        turn(axes, cell[v]);
        for (int k = 0; k < 3; k++)
            cell[v][k] = k > v || !is_period(from, k) ? 0 : cell[v][k];
    }
    turn(axes, origin);
    turn_particles(axes, particles);
}

int quench_cell_to_frame(const struct quench_file_frame *from, double gap, struct quench_frame *to,
                         struct quench_error *error)
{
    double cell[3][3], origin[3] = {0};
    /* In XYZ the origin is a hint for viewers, which ASE ignores too. */
    if (from->format != QUENCH_XYZ)
        memcpy(origin, from->origin, sizeof origin);
    QUENCH_TRY(quench_frame_copy(to, &from->particles, error));
    straighten(from, cell, origin, to);
    for (int k = 0; k < 3; k++) {
        to->box[k] = cell[k][k];
        if (!is_period(from, k)) {
            double high;
            find_extent(to, k, &origin[k], &high);
            bool is_flat = k == 2 && to->is_two_dimensional;
            to->box[k] = is_flat ? 1 : high - origin[k] + gap * quench_frame_sizes(to).largest;
        }
        for (size_t i = 0; i < to->count; i++)
            to->position[i][k] -= origin[k];
    }
    memcpy(to->tilt, (double[3]){cell[1][0], cell[2][0], cell[2][1]}, sizeof to->tilt);
    quench_frame_wrap(to);
    return QUENCH_OK;
}

/* The vector of an open axis is kept only if it lies along that axis and nothing leans on it. */
static bool is_upright(const struct quench_file_frame *frame)
{
    for (int v = 0; v < 3; v++)
        for (int k = 0; k < 3; k++) {
            double x = frame->cell[v][k];
            bool may_lean = k < v && is_period(frame, v) && is_period(frame, k);
            if (k == v ? x < 0 : x != 0 && !may_lean)
                return false;
        }
    return true;
}

int quench_cell_upright(const struct quench_file_frame *from, bool spaces_open,
                        struct quench_file_frame *to, struct quench_error *error)
{
    struct quench_frame *particles = &to->particles;
    QUENCH_TRY(quench_frame_copy(particles, &from->particles, error));
    memcpy(to->cell, from->cell, sizeof to->cell);
    memcpy(to->origin, from->origin, sizeof to->origin);
    memcpy(to->is_open, from->is_open, sizeof to->is_open);
    if (!is_upright(from))
        straighten(from, to->cell, to->origin, particles);
    for (int k = 0; k < 3; k++) {
        if (is_period(from, k))
            continue;
        double low, high, *side = &to->cell[k][k];
        find_extent(particles, k, &low, &high);
        bool is_flat = k == 2 && particles->is_two_dimensional;
        if (low >= to->origin[k] && high < to->origin[k] + *side && (is_flat || !spaces_open))
            continue;
        double margin =
            is_flat ? 0.5 : fmax(high - low, 10 * quench_frame_sizes(particles).largest);
        to->origin[k] = low - margin;
        *side = high - low + 2 * margin;
    }
    return QUENCH_OK;
}
