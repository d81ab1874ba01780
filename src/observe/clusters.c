#include "observe/clusters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/memory.h"
#include "observe/declare.h"
#include "observe/observer.h"
#include "particles/tilt.h"

enum { RANKS = 6 };

/* Labels all that `seed` is connected to, breadth first, and returns how many that is. */
static uint32_t flood(struct quench_clusters *clusters, const struct quench_graph *bonds,
                      const bool *is_member, uint32_t seed, uint32_t *queue)
{
    uint32_t size = 0;
    queue[size++] = seed;
    clusters->label[seed] = (uint32_t)clusters->count;
    for (uint32_t done = 0; done < size; done++)
        for (size_t e = bonds->first[queue[done]]; e < bonds->first[queue[done] + 1]; e++) {
            uint32_t j = bonds->neighbour[e];
            if (clusters->label[j] == QUENCH_NO_CLUSTER && (!is_member || is_member[j])) {
                clusters->label[j] = (uint32_t)clusters->count;
                queue[size++] = j;
            }
        }
    return size;
}

/* A stable counting sort. `place` has room for particles + 1 numbers. */
static void number_by_size(struct quench_clusters *clusters, size_t particles, uint32_t *place)
{
    uint32_t *size = clusters->size;
    memset(place, 0, (particles + 1) * sizeof *place);
    for (size_t c = 0; c < clusters->count; c++)
        place[size[c] - 1]++;
    for (size_t s = particles; s > 0; s--)
        place[s - 1] += place[s];
    /* place[s] now counts the clusters larger than s. Each size turns into the new number. */
    for (size_t c = 0; c < clusters->count; c++)
        size[c] = place[size[c]]++;
    for (size_t i = 0; i < particles; i++)
        if (clusters->label[i] != QUENCH_NO_CLUSTER)
            clusters->label[i] = size[clusters->label[i]];
    memset(size, 0, clusters->count * sizeof *size);
    for (size_t i = 0; i < particles; i++)
        if (clusters->label[i] != QUENCH_NO_CLUSTER)
            size[clusters->label[i]]++;
}

int quench_clusters_find(struct quench_clusters *clusters, const struct quench_graph *bonds,
                         const bool *is_member, struct quench_error *error)
{
    size_t particles = bonds->count;
    clusters->count = 0;
    QUENCH_TRY(quench_resize(clusters->label, particles, error));
    QUENCH_TRY(quench_resize(clusters->size, particles, error));
    uint32_t *scratch;
    QUENCH_TRY(quench_new(scratch, particles + 1, error));
    memset(clusters->label, 0xff, particles * sizeof *clusters->label);
    for (uint32_t i = 0; i < particles; i++)
        if (clusters->label[i] == QUENCH_NO_CLUSTER && (!is_member || is_member[i])) {
            clusters->size[clusters->count] = flood(clusters, bonds, is_member, i, scratch);
            clusters->count++;
        }
    number_by_size(clusters, particles, scratch);
    free(scratch);
    return QUENCH_OK;
}

void quench_clusters_free(struct quench_clusters *clusters)
{
    free(clusters->label);
    free(clusters->size);
    *clusters = (struct quench_clusters){0};
}

struct unwrapping {
    const struct quench_frame *frame;
    const struct quench_graph *bonds;
    double (*position)[3]; /* from the first particle of the cluster */
    bool *is_placed;
    uint32_t *queue;
};

/* Lays a cluster out bond by bond, and returns its radius of gyration. That is NaN if a loop of
 * bonds fails to close, for the loop then leads round the box. */
static double unwrap(struct unwrapping *work, uint32_t seed)
{
    const struct quench_graph *bonds = work->bonds;
    double sum[3] = {0}, squares = 0;
    bool wraps = false;
    size_t size = 0;
    work->queue[size++] = seed;
    work->is_placed[seed] = true;
    for (size_t done = 0; done < size; done++) {
        uint32_t i = work->queue[done];
        for (int k = 0; k < 3; k++) {
            sum[k] += work->position[i][k];
            squares += work->position[i][k] * work->position[i][k];
        }
        for (size_t e = bonds->first[i]; e < bonds->first[i + 1]; e++) {
            uint32_t j = bonds->neighbour[e];
            if (work->is_placed[j] && wraps)
                continue;
            double step[3];
            quench_frame_separation(work->frame, i, j, step);
            for (int k = 0; k < 3; k++) {
                double reached = work->position[i][k] + step[k];
                if (work->is_placed[j])
                    wraps |= fabs(reached - work->position[j][k]) > 0.5 * work->frame->box[k];
                else
                    work->position[j][k] = reached;
            }
            if (!work->is_placed[j])
                work->queue[size++] = j;
            work->is_placed[j] = true;
        }
    }
    for (int k = 0; k < 3; k++)
        squares -= sum[k] * sum[k] / (double)size;
    return wraps ? NAN : sqrt(fmax(squares, 0) / (double)size);
}

int quench_clusters_shape(struct quench_cluster_shape *shape, bool *wraps,
                          const struct quench_clusters *clusters, const struct quench_frame *frame,
                          const struct quench_graph *bonds, struct quench_error *error)
{
    struct unwrapping work = {frame, bonds, quench_allocate(frame->count, sizeof *work.position),
                              quench_allocate(frame->count, sizeof *work.is_placed),
                              quench_allocate(frame->count, sizeof *work.queue)};
    bool has_memory = work.position && work.is_placed && work.queue;
    *shape = (struct quench_cluster_shape){.gyration = NAN};
    for (uint32_t i = 0; has_memory && i < frame->count; i++)
        if (!work.is_placed[i]) {
            double gyration = unwrap(&work, i);
            shape->percolates |= isnan(gyration) != 0;
            if (wraps)
                wraps[clusters->label[i]] = isnan(gyration);
            if (clusters->label[i] == 0)
                shape->gyration = gyration;
        }
    free(work.position);
    free(work.is_placed);
    free(work.queue);
    return has_memory ? QUENCH_OK : quench_out_of_memory(error);
}

static void record_sizes(const struct quench_clusters *clusters, const struct quench_sample *sample)
{
    double *largest = quench_zeroed_output(sample, "largest_clusters");
    double *histogram = quench_zeroed_output(sample, "cluster_size_histogram");
    double *counts = quench_zeroed_output(sample, "cluster_size_counts");
    double particles = 0;
    for (size_t c = 0; c < clusters->count; c++) {
        uint32_t size = clusters->size[c];
        if (c < RANKS)
            largest[c] = size;
        histogram[quench_size_bin(size)]++;
        counts[size - 1]++;
        particles += size;
    }
    quench_sample_put(sample, "cluster_count", (double)clusters->count);
    quench_sample_put(sample, "largest_cluster", largest[0]);
    quench_sample_put(sample, "mean_cluster_size", particles / (double)clusters->count);
}

static void declare(const struct quench_subject *subject, struct quench_record *record)
{
    quench_declare_series(record, "bonds", "1", "number of bonded pairs");
    quench_declare_series(record, "percolates", "1", "1 if a cluster wraps round the box, else 0");
    quench_declare_series(record, "largest_cluster_gyration", "sigma",
                          "radius of gyration of the largest cluster");
    quench_declare_series(record, "cluster_count", "1", "number of clusters, monomers included");
    quench_declare_series(record, "largest_cluster", "1", "particles in the largest cluster");
    quench_declare_series(record, "mean_cluster_size", "1", "mean number of particles per cluster");
    const struct quench_dimension rank = {
        "cluster_rank", "1", "rank by size, 1 for the largest", RANKS, 1, 1, false};
    quench_declare_rows(record, "largest_clusters", "1",
                        "particles in each of the six largest clusters", rank);
    quench_declare_rows(record, "cluster_size_histogram", "1",
                        "number of clusters in each bin of sizes",
                        quench_size_bins(subject->system->count));
    quench_declare_row(record, "cluster_size_counts", "1",
                       "number of clusters of each size at the last sample",
                       quench_sizes(subject->system->count));
}

static int measure(const struct quench_sample *sample, struct quench_error *error)
{
    struct quench_clusters clusters = {0};
    int status = quench_clusters_find(&clusters, sample->bonds, NULL, error);
    struct quench_cluster_shape shape;
    if (status == QUENCH_OK)
        status = quench_clusters_shape(&shape, NULL, &clusters, &sample->snapshot->frame,
                                       sample->bonds, error);
    if (status == QUENCH_OK) {
        record_sizes(&clusters, sample);
        quench_sample_put(sample, "percolates", shape.percolates);
        quench_sample_put(sample, "largest_cluster_gyration", shape.gyration);
    }
    quench_clusters_free(&clusters);
    quench_sample_put(sample, "bonds", (double)quench_graph_pair_count(sample->bonds));
    return status;
}

QUENCH_OBSERVER(clusters) = {
    .name = "clusters",
    .help = "Bonds, and the number, sizes and percolation of the clusters that they connect.",
    .is_structural = true,
    .applies = quench_has_bonds,
    .declare = declare,
    .measure = measure,
};
