# Each tools/bench/NAME.c is a benchmark, linked like a test. `make bench` runs the square well's,
# and `make bench-NAME` any other; BENCH_FLAGS are passed on. tools/validation/NAME.c is linked
# alike, by `make build/validation/NAME`.
TOOL_PROGRAMS := $(patsubst tools/%.c,$(BUILD)/%,$(wildcard tools/*/*.c))

$(BUILD)/tools/%.o: BASE_FLAGS += -Itests $(CMOCKA_CFLAGS)

$(TOOL_PROGRAMS): $(BUILD)/%: $(BUILD)/tools/%.o $(BUILD)/libsupport.a $(BUILD)/libquench.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(CMOCKA_LIBS)

.PHONY: bench
bench: bench-well

bench-%: $(BUILD)/bench/%
	@$< $(BENCH_FLAGS)

# The square well again, on the frames that tools/bench/scenes.yaml makes in a minute or two.
SCENES := 0.005/0.18 0.1/0.36 0.2/0.54 0.5/0.7 1.35/0.8

.PHONY: bench-scenes
bench-scenes: $(BUILD)/bench/well $(BUILD)/quench
	@$(BUILD)/quench run tools/bench/scenes.yaml -o $(BUILD)/bench/scenes.h5
	@for scene in $(SCENES); do $(BUILD)/quench export $(BUILD)/bench/scenes.h5 \
	    --at lambda=$${scene%/*} -o $(BUILD)/bench/$${scene%/*}.xyz 2>/dev/null || exit; done
	@$< $(BENCH_FLAGS) $(foreach scene,$(SCENES), \
	    $(BUILD)/bench/$(patsubst %/,%,$(dir $(scene))).xyz $(subst /, ,$(scene)))
