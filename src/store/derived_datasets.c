#include "store/derived_datasets.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <hdf5_hl.h>

#include "core/error.h"
#include "store/file_system.h"
#include "store/h5.h"

static bool copy_file(const char *from, const char *to)
{
    FILE *source = fopen(from, "rb"), *copy = source ? fopen(to, "wb") : NULL;
    char buffer[1 << 16];
    bool is_good = copy != NULL;
    for (size_t size; is_good && (size = fread(buffer, 1, sizeof buffer, source)) > 0;)
        is_good = fwrite(buffer, 1, size, copy) == size;
    is_good = is_good && !ferror(source);
    if (source)
        fclose(source);
    return copy && fclose(copy) == 0 && is_good;
}

static hid_t create_dataset(hid_t file, const struct quench_result *result,
                            const struct quench_derived *derived)
{
    const struct quench_axis *axes = derived->along ? derived->along : result->axes;
    int rank = derived->along ? 1 : (int)result->axis_count;
    hsize_t lengths[QUENCH_MAX_RANK];
    for (int a = 0; a < rank; a++)
        lengths[a] = axes[a].length;
    hid_t space = H5Screate_simple(rank, lengths, NULL), options = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_attr_creation_order(options, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED);
    hid_t dataset =
        H5Dcreate2(file, derived->name, H5T_IEEE_F64LE, space, H5P_DEFAULT, options, H5P_DEFAULT);
    bool is_good = dataset >= 0 &&
                   quench_h5_describe(dataset, derived->name, derived->units, derived->long_name);
    for (int a = 0; a < rank && is_good; a++) {
        hid_t scale = H5Dopen2(file, axes[a].name, H5P_DEFAULT);
        is_good = H5DSattach_scale(dataset, scale, (unsigned)a) >= 0;
        quench_h5_close(scale);
    }
    quench_h5_close(space);
    quench_h5_close(options);
    if (!is_good)
        quench_h5_close(dataset);
    return is_good ? dataset : H5I_INVALID_HID;
}

static bool add_all(const char *path, const struct quench_result *result,
                    const struct quench_derived *datasets, size_t count)
{
    hid_t access = quench_h5_access(), file = H5Fopen(path, H5F_ACC_RDWR, access);
    bool is_good = file >= 0;
    for (size_t k = 0; k < count && is_good; k++) {
        if (!datasets[k].values)
            continue;
        hid_t dataset = quench_result_has(result, datasets[k].name)
                            ? H5Dopen2(file, datasets[k].name, H5P_DEFAULT)
                            : create_dataset(file, result, &datasets[k]);
        is_good = dataset >= 0 && H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL,
                                           H5P_DEFAULT, datasets[k].values) >= 0;
        quench_h5_close(dataset);
    }
    quench_h5_close(access);
    return quench_h5_close(file) && is_good;
}

int quench_derived_write(const struct quench_result *result, const struct quench_derived *datasets,
                         size_t count, struct quench_error *error)
{
    char temporary[QUENCH_PATH_SIZE];
    int file = quench_create_temporary(result->path, "tmp", temporary);
    if (file >= 0)
        close(file);
    int status = copy_file(result->path, temporary) && add_all(temporary, result, datasets, count)
                     ? quench_publish(temporary, result->path, error)
                     : quench_fail(error, "cannot write %s: %s; %s is unchanged", temporary,
                                   strerror(errno), result->path);
    if (status != QUENCH_OK)
        unlink(temporary);
    return status;
}
