#include "core/input.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/error.h"
#include "core/retry.h"

enum { BLOCK = 1 << 16, FIRST_BLOCK = 1 << 12 };

struct quench_input {
    int descriptor;
    bool is_packed, is_within_member, has_ended;
    z_stream stream; /* its input is what `raw` holds and nobody has used yet */
    unsigned char raw[BLOCK], unpacked[BLOCK];
};

int quench_input_failure(const char *path, int cause, struct quench_error *error)
{
    int status = quench_is_passing(cause) || cause == EMFILE ? QUENCH_FAILED : QUENCH_BAD_INPUT;
    quench_error_set(error, status, "", "cannot read %s: %s", path, strerror(cause));
    return status;
}

/* False with errno set. */
static bool fill(struct quench_input *input, size_t least)
{
    size_t size = 0;
    for (unsigned tries = 0; size < least && !input->has_ended;) {
        ssize_t got = read(input->descriptor, input->raw + size, BLOCK - size);
        if (got < 0 && errno != EINTR && !quench_retry(&tries))
            return false;
        size += got > 0 ? (size_t)got : 0;
        input->has_ended = got == 0;
    }
    input->stream.next_in = input->raw;
    input->stream.avail_in = (unsigned)size;
    return true;
}

int quench_input_open(const char *path, struct quench_input **input, struct quench_error *error)
{
    struct quench_input *made = *input = calloc(1, sizeof *made);
    if (!made)
        return quench_out_of_memory(error);
    for (unsigned tries = 0; (made->descriptor = open(path, O_RDONLY | O_CLOEXEC)) < 0;)
        if (!quench_retry(&tries))
            return quench_input_failure(path, errno, error);
    if (!fill(made, FIRST_BLOCK))
        return quench_input_failure(path, errno, error);
    if (memcmp(made->raw, "\x1F\x8B", 2) != 0)
        return QUENCH_OK;
    made->is_packed = inflateInit2(&made->stream, MAX_WBITS + 16) == Z_OK; /* 16: gzip's wrapper */
    return made->is_packed ? QUENCH_OK : quench_out_of_memory(error);
}

static int refill(struct quench_input *input, struct quench_error *error)
{
    if (input->stream.avail_in == 0 && !fill(input, 1))
        return quench_fail(error, "cannot read further: %s", strerror(errno));
    return QUENCH_OK;
}

/* A file that was appended to has several members, and one from a tape may end in zeros. */
static int unpack(struct quench_input *input, size_t *size, struct quench_error *error)
{
    z_stream *stream = &input->stream;
    stream->next_out = input->unpacked;
    stream->avail_out = BLOCK;
    for (; *size < FIRST_BLOCK; *size = BLOCK - stream->avail_out) {
        QUENCH_TRY(refill(input, error));
        if (!input->is_within_member && stream->avail_in == 0)
            break;
        if (!input->is_within_member && *stream->next_in == 0) {
            stream->next_in++;
            stream->avail_in--;
            continue;
        }
        int result = inflate(stream, Z_NO_FLUSH);
        input->is_within_member = result != Z_STREAM_END;
        if (result == Z_STREAM_END)
            result = inflateReset(stream);
        if (result == Z_MEM_ERROR)
            return quench_out_of_memory(error);
        if (result == Z_BUF_ERROR && *size > 0)
            break; /* the lines before the cut are good */
        if (result != Z_OK)
            return quench_refuse(error, "",
                                 "this gzip file is %s; `gunzip -c` recovers the readable part",
                                 result == Z_BUF_ERROR ? "cut short" : "damaged");
    }
    return QUENCH_OK;
}

int quench_input_next(struct quench_input *input, const unsigned char **block, size_t *size,
                      struct quench_error *error)
{
    *block = input->is_packed ? input->unpacked : input->raw;
    *size = 0;
    if (input->is_packed)
        return unpack(input, size, error);
    QUENCH_TRY(refill(input, error));
    *size = input->stream.avail_in;
    input->stream.avail_in = 0;
    return QUENCH_OK;
}

void quench_input_close(struct quench_input *input)
{
    if (!input)
        return;
    if (input->is_packed)
        inflateEnd(&input->stream);
    if (input->descriptor >= 0)
        close(input->descriptor);
    free(input);
}
