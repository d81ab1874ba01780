#include "store/formats/gsd.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/error.h"
#include "core/input.h"
#include "core/memory.h"
#include "core/retry.h"

size_t quench_gsd_type_size(uint8_t type)
{
    static const uint8_t sizes[] = {0, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 1};
    return type < sizeof sizes ? sizes[type] : 0;
}

static int damaged(struct quench_error *error, const char *part)
{
    return quench_refuse(error, "", "this GSD file is damaged or cut short (in %s); write it again",
                         part);
}

static bool holds(const struct quench_gsd_file *file, uint64_t at, uint64_t count, size_t size)
{
    return at <= file->size && count <= (file->size - at) / size;
}

static int read_at(const struct quench_gsd_file *file, uint64_t at, void *data, size_t size,
                   const char *part, struct quench_error *error)
{
    if (!holds(file, at, size, 1))
        return damaged(error, part);
    unsigned tries = 0;
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(file->descriptor, (char *)data + done, size - done, (off_t)(at + done));
        if (got == 0)
            return damaged(error, part);
        if (got < 0 && errno != EINTR && !quench_retry(&tries))
            return quench_fail(error, "cannot read further: %s", strerror(errno));
        done += got > 0 ? (size_t)got : 0;
    }
    return QUENCH_OK;
}

/* Version 1 pads each name to a fixed size; version 2 packs them. */
static int read_names(struct quench_gsd_file *file, struct quench_error *error)
{
    const struct quench_gsd_header *header = &file->header;
    if (!holds(file, header->names_location, header->names_entries, QUENCH_GSD_NAME_SIZE))
        return damaged(error, "its names");
    size_t size = header->names_entries * QUENCH_GSD_NAME_SIZE, capacity = 0;
    QUENCH_TRY(quench_new(file->name_block, size + 1, error));
    char *names = file->name_block;
    QUENCH_TRY(read_at(file, header->names_location, names, size, "its names", error));
    for (size_t at = 0; file->name_count < QUENCH_GSD_MAX_NAMES && at < size && names[at];) {
        QUENCH_TRY(quench_make_room(file->names, capacity, file->name_count + 1, error));
        file->names[file->name_count++] = names + at;
        at += header->gsd_version >> 16 < 2 ? QUENCH_GSD_NAME_SIZE : strlen(names + at) + 1;
    }
    return QUENCH_OK;
}

static int read_header(struct quench_gsd_file *file, struct quench_error *error)
{
    struct quench_gsd_header *header = &file->header;
    QUENCH_TRY(read_at(file, 0, header, sizeof *header, "its header", error));
    if (header->magic != QUENCH_GSD_MAGIC)
        return quench_refuse(error, "", "this GSD file is compressed; unpack it with gunzip");
    if (header->gsd_version >> 16 > 2)
        return quench_refuse(error, "",
                             "this is GSD version %u, and versions up to 2 can be read; export it "
                             "as extended XYZ with OVITO",
                             header->gsd_version >> 16);
    if (strncmp(header->schema, "hoomd", sizeof header->schema) != 0)
        return quench_refuse(error, "",
                             "this GSD file does not follow the hoomd schema; write its frames "
                             "with gsd.hoomd");
    if (!holds(file, header->index_location, header->index_entries, sizeof *file->entries))
        return damaged(error, "its index");
    return read_names(file, error);
}

int quench_gsd_open(struct quench_gsd_file *file, const char *path, struct quench_error *error)
{
    struct stat about;
    *file = (struct quench_gsd_file){.descriptor = -1};
    for (unsigned tries = 0; stat(path, &about) != 0;)
        if (!quench_retry(&tries))
            return quench_input_failure("it", errno, error);
    if (!S_ISREG(about.st_mode))
        return quench_refuse(error, "", "GSD cannot be read from a pipe; give the file's name");
    file->size = (uint64_t)about.st_size;
    for (unsigned tries = 0; (file->descriptor = open(path, O_RDONLY | O_CLOEXEC)) < 0;)
        if (!quench_retry(&tries))
            return quench_input_failure("it", errno, error);
    return read_header(file, error);
}

int quench_gsd_next(struct quench_gsd_file *file, bool *found, struct quench_error *error)
{
    const struct quench_gsd_header *header = &file->header;
    *found = false;
    for (file->entry_count = 0; file->next_entry < header->index_entries; file->next_entry++) {
        struct quench_gsd_entry entry;
        QUENCH_TRY(read_at(file, header->index_location + file->next_entry * sizeof entry, &entry,
                           sizeof entry, "its index", error));
        if (entry.location == 0)
            break;
        if (entry.frame < file->next_frame || entry.frame >= header->index_entries ||
            entry.name >= file->name_count)
            return damaged(error, "its index");
        *found = true;
        if (entry.frame > file->next_frame)
            break;
        QUENCH_TRY(quench_make_room(file->entries, file->capacity, file->entry_count + 1, error));
        file->entries[file->entry_count++] = entry;
    }
    file->next_frame++;
    return QUENCH_OK;
}

int quench_gsd_check(const struct quench_gsd_file *file, const struct quench_gsd_entry *entry,
                     struct quench_error *error)
{
    size_t row = quench_gsd_type_size(entry->type) * entry->columns;
    if (row == 0 || !holds(file, entry->location, entry->rows, row))
        return damaged(error, file->names[entry->name]);
    return QUENCH_OK;
}

int quench_gsd_load(const struct quench_gsd_file *file, const struct quench_gsd_entry *entry,
                    void **data, struct quench_error *error)
{
    *data = NULL;
    QUENCH_TRY(quench_gsd_check(file, entry, error));
    size_t size = quench_gsd_type_size(entry->type) * entry->columns * entry->rows;
    if (!(*data = quench_allocate(size + 1, 1)))
        return quench_out_of_memory(error);
    return read_at(file, entry->location, *data, size, file->names[entry->name], error);
}

void quench_gsd_close(struct quench_gsd_file *file)
{
    if (file->descriptor >= 0)
        close(file->descriptor);
    free(file->name_block);
    free((void *)file->names);
    free(file->entries);
    *file = (struct quench_gsd_file){.descriptor = -1};
}

void quench_gsd_put(struct quench_gsd_output *output, const void *data, size_t size)
{
    output->size += size ? fwrite(data, 1, size, output->file) : 0;
}

bool quench_gsd_begin(struct quench_gsd_output *output, FILE *file)
{
    *output = (struct quench_gsd_output){.file = file,
                                         .index = tmpfile(),
                                         .header = {.magic = QUENCH_GSD_MAGIC,
                                                    .schema_version = 1 << 16 | 4,
                                                    .gsd_version = 2 << 16,
                                                    .application = "quench",
                                                    .schema = "hoomd"}};
    if (output->index)
        quench_gsd_put(output, &output->header, sizeof output->header);
    return output->index != NULL;
}

/* Readers take every listed name for a quantity that was logged, so each joins at its first use. */
static bool find_name(struct quench_gsd_output *output, const char *name, uint16_t *number)
{
    size_t at = 0, size = strlen(name) + 1;
    for (*number = 0; at < output->names_size; ++*number, at += strlen(output->names + at) + 1)
        if (strcmp(output->names + at, name) == 0)
            return true;
    if (*number == QUENCH_GSD_MAX_NAMES ||
        !quench_reserve(&output->names, &output->names_capacity, at + size, 1))
        return false;
    memcpy(output->names + at, name, size);
    output->names_size += size;
    return true;
}

void quench_gsd_chunk(struct quench_gsd_output *output, const char *name, uint8_t type, size_t rows,
                      size_t columns, const void *data)
{
    struct quench_gsd_entry entry = {output->frames, rows, output->size, (uint32_t)columns, 0,
                                     type,           0};
    if (find_name(output, name, &entry.name) &&
        quench_reserve(&output->entries, &output->capacity, output->entry_count + 1, sizeof entry))
        output->entries[output->entry_count++] = entry;
    else
        output->is_out_of_memory = true;
    if (type == QUENCH_GSD_CHARACTER)
        output->header.gsd_version |= 1; /* 2.1 brought that type */
    if (data)
        quench_gsd_put(output, data, rows * columns * quench_gsd_type_size(type));
}

static int compare_names(const void *left, const void *right)
{
    const struct quench_gsd_entry *a = left, *b = right;
    return a->name - b->name;
}

/* Readers search the index by frame and then by name. */
bool quench_gsd_end_frame(struct quench_gsd_output *output)
{
    size_t count = output->entry_count;
    if (output->is_out_of_memory) {
        errno = ENOMEM;
        return false;
    }
    output->frames++;
    output->entry_count = 0;
    output->header.index_entries += count;
    if (count == 0)
        return true;
    qsort(output->entries, count, sizeof *output->entries, compare_names);
    return fwrite(output->entries, sizeof *output->entries, count, output->index) == count;
}

bool quench_gsd_end(struct quench_gsd_output *output)
{
    static const char zeros[2 * QUENCH_GSD_NAME_SIZE];
    struct quench_gsd_header *header = &output->header;
    header->names_location = output->size;
    header->names_entries = output->names_size / QUENCH_GSD_NAME_SIZE + 2;
    quench_gsd_put(output, output->names, output->names_size);
    quench_gsd_put(output, zeros,
                   header->names_entries * QUENCH_GSD_NAME_SIZE - output->names_size);
    header->index_location = output->size;
    if (fseeko(output->index, 0, SEEK_SET) != 0)
        return false;
    char block[BUFSIZ];
    while (!feof(output->index) && !ferror(output->index))
        quench_gsd_put(output, block, fread(block, 1, sizeof block, output->index));
    quench_gsd_put(output, zeros, sizeof *output->entries);
    header->index_entries++;
    if (ferror(output->index) || fseeko(output->file, 0, SEEK_SET) != 0)
        return false;
    quench_gsd_put(output, header, sizeof *header);
    return true;
}

void quench_gsd_output_free(struct quench_gsd_output *output)
{
    if (output->index)
        fclose(output->index);
    free(output->names);
    free(output->entries);
    *output = (struct quench_gsd_output){0};
}
