# Each tests/unit/test_NAME.c is one cmocka program, linked with tests/support/ and the library.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
LONG_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/long/test_*.c))
SUPPORT_OBJECTS := $(call objects,$(wildcard tests/support/*.c))

$(BUILD)/tests/%.o: BASE_FLAGS += -Itests $(CMOCKA_CFLAGS)

$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(UNIT_TESTS) $(LONG_TESTS): %: %.o $(BUILD)/libsupport.a $(BUILD)/libquench.a
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) $(CMOCKA_LIBS)

.PHONY: unit-tests test test-packages run-tests test-long test-sanitized
unit-tests: $(UNIT_TESTS)

# Without a browser the report's browser tests are skipped, so its absence stops nothing.
test-packages: build-packages
	@{ $(PYTHON) -c 'import ase, gsd, h5py, matplotlib, netCDF4, pytest, xarray' && \
	    test -n '$(CMOCKA_LIBS)' && command -v lmp && command -v c++ && \
	    test -d /usr/share/i18n/locales; } >/dev/null 2>&1 || mk/packages.sh install build plot test
	@command -v chromium >/dev/null || mk/packages.sh install browser || true

test: test-packages
	@$(MAKE) $(AGAIN) run-tests

# TESTS narrows the run: make test TESTS="build/tests/unit/test_job tests/e2e/test_help.py"
TESTS ?= $(wildcard tests/e2e/test_*.py) $(UNIT_TESTS)
run-tests: $(BUILD)/quench $(filter $(UNIT_TESTS) $(LONG_TESTS),$(TESTS))
	@QUENCH=$(BUILD)/quench TEST_SECONDS=$(BUILD)/test-seconds.json $(PYTHON) tests/run.py $(TESTS)

# Statistical tests that take too long for `make test` and for CI. TESTS narrows these too.
test-long: test-packages
	@$(MAKE) $(AGAIN) run-tests \
	    $(if $(filter file,$(origin TESTS)),TESTS='$(wildcard tests/long/test_*.py) $(LONG_TESTS)')

# The end-to-end tests marked `sanitized`, and the C tests but for the long statistical ones, which
# only repeat the code of the others.
SANITIZE := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# Python cannot load a sanitized library, so the figures get the plain one.
test-sanitized: test-packages
	@$(MAKE) $(AGAIN) library
	@QUENCH_LIBRARY=$(abspath $(BUILD)/$(SONAME)) PYTEST_ADDOPTS='-m sanitized' UBSAN_OPTIONS=print_stacktrace=1 \
	    $(MAKE) $(AGAIN) run-tests BUILD=$(BUILD)-sanitized CFLAGS='-O1 -g1 $(SANITIZE)' \
	    TESTS='$$(shell grep -l mark.sanitized tests/e2e/test_*.py) $$(filter-out %_statistics %_equilibrium,$$(UNIT_TESTS))'
