# Each tools/bench/NAME.c is a benchmark, linked like a test. `make bench` runs the square well's,
# and `make bench-NAME` any other; BENCH_FLAGS are passed on.
$(BUILD)/tools/bench/%.o: BASE_FLAGS += -Itests

$(BUILD)/bench/%: $(BUILD)/tools/bench/%.o $(BUILD)/libsupport.a $(BUILD)/libquench.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(CMOCKA_LIBS)

.PHONY: bench
bench: bench-well

bench-%: $(BUILD)/bench/%
	@$< $(BENCH_FLAGS)
