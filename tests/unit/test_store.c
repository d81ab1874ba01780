/* Sealed files, parameters as text, and reading a result back through the library. */
#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

#include "campaign/campaign.h"
#include "store/parameters.h"
#include "store/result.h"
#include "support/setup.h"
#include "trajectory/trajectory.h"

static struct quench_error error;
static char folder[] = "/tmp/quench-store-XXXXXX";

static const char *in_folder(char path[QUENCH_PATH_SIZE], const char *name)
{
    snprintf(path, QUENCH_PATH_SIZE, "%s/%s", folder, name);
    return path;
}

static void put_file(const char *path, const void *bytes, size_t size)
{
    unlink(path);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static void assert_reads(const char *path, enum quench_integrity expected, const char *text)
{
    struct quench_archive sections[2];
    enum quench_integrity integrity;
    assert_int_equal(quench_checksummed_read(path, sections, 2, &integrity, &error), QUENCH_OK);
    assert_int_equal(integrity, expected);
    if (text)
        assert_string_equal((char *)sections[1].bytes, text);
    quench_sections_free(sections, 2);
}

static void any_flipped_bit_or_cut_falls_back(void **state)
{
    (void)state;
    char path[QUENCH_PATH_SIZE];
    assert_reads(in_folder(path, "new/sealed"), QUENCH_ABSENT, NULL);
    for (int version = 0; version < 2; version++) {
        const struct quench_archive sections[2] = {
            {.bytes = (unsigned char *)"a head of some length", .size = 22},
            {.bytes = (unsigned char *)(version ? "second" : "first!"), .size = 7}};
        assert_int_equal(quench_checksummed_write(path, sections, 2, &error), QUENCH_OK);
    }
    assert_reads(path, QUENCH_INTACT, "second");
    unsigned char bytes[256];
    FILE *file = fopen(path, "rb");
    size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        bytes[bit / 8] ^= 1 << bit % 8;
        put_file(path, bytes, size);
        assert_reads(path, QUENCH_FELL_BACK, "first!");
        bytes[bit / 8] ^= 1 << bit % 8;
        put_file(path, bytes, bit / 8);
        assert_reads(path, QUENCH_FELL_BACK, "first!");
    }
    quench_checksummed_set_aside(path, QUENCH_FELL_BACK);
    assert_reads(path, QUENCH_INTACT, "first!");
}

static void parameters_read_back_exactly(void **state)
{
    (void)state;
    static const struct quench_parameter table[] = {
        {.key = "a.real"}, {.key = "a.word", .kind = QUENCH_TEXT}, {.key = "a.unset"}, {0}};
    const char *odd = "a \"b\",\n\\ c,";
    struct quench_settings settings = {0};
    assert_int_equal(quench_settings_declare(&settings, table, &error), QUENCH_OK);
    quench_set_number(&settings, "a.real", 0.1 + 0.2);
    quench_set_text(&settings, "a.word", odd);
    char *first = quench_parameters_format(&settings), word[32];
    quench_set_number(&settings, "a.real", 0.3);
    char *second = quench_parameters_format(&settings);
    char *common = quench_parameters_select(first, second, true);
    char *own = quench_parameters_select(first, common, false);
    char *merged = quench_parameters_merge(common, own);
    assert_string_equal(own, "{\n\"a.real\": 0.30000000000000004\n}");
    assert_true(quench_parameters_number(merged, "a.real") == 0.1 + 0.2);
    assert_true(quench_parameters_word(merged, "a.word", word, sizeof word));
    assert_string_equal(word, odd);
    assert_false(quench_parameters_word(merged, "a.unset", word, sizeof word));
    assert_true(isnan(quench_parameters_number(merged, "a.unset")));
    char *texts[] = {first, second, common, own, merged};
    for (int k = 0; k < 5; k++)
        free(texts[k]);
}

static void assert_any_range_reads(const struct quench_result *result, const char *name)
{
    double *all;
    size_t count;
    assert_int_equal(quench_result_read_all(result, name, &all, &count, &error), QUENCH_OK);
    double *part = calloc(count, sizeof *part);
    struct quench_random random = quench_random_open((struct quench_key){{2}}, name);
    for (int trial = 0; trial < 200; trial++) {
        size_t first = quench_random_below(&random, count);
        size_t length = 1 + quench_random_below(&random, count - first);
        assert_int_equal(quench_result_read(result, name, first, length, part, &error), QUENCH_OK);
        assert_memory_equal(part, all + first, length * sizeof *part);
    }
    assert_int_not_equal(quench_result_read(result, name, 1, count, part, &error), QUENCH_OK);
    free(part);
    free(all);
}

#define JOB(lambda, particles)                                                                     \
    "{model: {type: square-well, lambda: " lambda "}, method: {type: vmmc},"                       \
    " system: {particles: " particles ", packing_fraction: 0.1, temperature: 0.4},"                \
    " run: {sweeps: 20, samples: 4, replicas: 3, frames: 2}}"

static void a_result_holds_what_the_driver_computes(void **state)
{
    (void)state;
    static const char text[] = JOB("[0.1, 0.2]", "[12, 20]");
    char job[QUENCH_PATH_SIZE], output[QUENCH_PATH_SIZE], place[64];
    put_file(in_folder(job, "job.yaml"), text, strlen(text));
    const struct quench_request request = {.job = job, .output = in_folder(output, "job.h5")};
    assert_int_equal(
        quench_campaign_run(&(struct quench_communicator){.size = 1}, &request, &error), 0);
    struct quench_result *result;
    assert_int_equal(quench_result_open(output, &result, &error), QUENCH_OK);
    assert_true(result->axis_count == 2 && result->points == 4 && result->replicas == 3);
    quench_result_describe(result, 2, place, sizeof place);
    assert_string_equal(place, "lambda=0.2, particles=12");
    assert_any_range_reads(result, "frame_positions");

    struct quench_setup *setup = quench_test_setup(JOB("0.2", "12"));
    struct quench_trajectory run;
    assert_int_equal(quench_trajectory_open(&run, setup, NULL, 1, &error), QUENCH_OK);
    assert_int_equal(quench_trajectory_finish(&run, &error), QUENCH_OK);
    struct quench_frame frame = {0};
    for (size_t k = 0; k < 3; k++) {
        size_t index = k < 2 ? k : QUENCH_LAST_FRAME;
        const double *expected = k < 2 ? quench_record_at(&run.outputs.frames, "frame_positions", k)
                                       : run.snapshot.frame.position[0];
        assert_int_equal(quench_result_frame(result, 2, 1, index, &frame, NULL, &error), QUENCH_OK);
        assert_int_equal(frame.count, 12);
        assert_memory_equal(frame.position, expected, 12 * sizeof *frame.position);
        assert_memory_equal(frame.box, setup->system.box, sizeof frame.box);
    }
    assert_int_equal(quench_result_frame(result, 2, 1, 2, &frame, NULL, &error), QUENCH_BAD_INPUT);
    quench_frame_free(&frame);
    quench_trajectory_close(&run);
    quench_test_setup_free(setup);
    quench_result_close(result);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *place)
{
    (void)about;
    (void)kind;
    (void)place;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_flipped_bit_or_cut_falls_back),
        cmocka_unit_test(parameters_read_back_exactly),
        cmocka_unit_test(a_result_holds_what_the_driver_computes),
    };
    if (!mkdtemp(folder))
        return 1;
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0 || failed;
}
