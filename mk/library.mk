# The shared library, which `make library` builds alone, without MPI and HDF5. It is linked from the
# program's own objects, and takes only those that its exports need.
ABI := $(shell sed -n 's/^.define QUENCH_ABI_VERSION //p' include/quench/quench.h)
SONAME := libquench.so.$(ABI)
SERIAL_SOURCES := $(shell grep -LE 'include [<"](mpi|hdf5|hdf5_hl|store/h5)\.h' \
    $(filter-out src/cli/% src/campaign/%,$(SOURCES)))
SERIAL_OBJECTS := $(call objects,$(SERIAL_SOURCES))
SERIAL_LIBS = $(GSL_LIBS) $(YAML_LIBS) $(ZLIB_LIBS) -lm -pthread

.PHONY: library
library: $(BUILD)/$(SONAME)
all run-tests: $(BUILD)/$(SONAME)

$(BUILD)/$(SONAME): $(SERIAL_OBJECTS) mk/libquench.map $(BUILD)/generated/sources
	@echo "  LD $@"
	@rm -f $@.a && $(AR) qcs $@.a $(SERIAL_OBJECTS)
	@$(CC) $(CFLAGS) $(filter-out -static,$(LDFLAGS)) -shared -o $@ -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=mk/libquench.map $(if $(findstring -fsanitize,$(CFLAGS)),,-Wl,-z,defs) \
	    $$(sed -n 's/^ *\(quench_.*\);/-Wl,-u,\1/p' mk/libquench.map) $@.a $(SERIAL_LIBS)
	@rm -f $@.a && ln -sf $(SONAME) $(BUILD)/libquench.so

# The notebook, pip's installs and the search for leaks, which take too long for `make test`.
.PHONY: test-python python-cost
test-python: test-packages
	@mk/packages.sh install python
	@$(MAKE) $(AGAIN) all
	@QUENCH=$(BUILD)/quench $(PYTHON) -m pytest -q tests/python

python-cost: all
	@PYTHONPATH=python QUENCH_LIBRARY=$(BUILD)/$(SONAME) $(PYTHON) tools/bench/python_cost.py \
	    $(BUILD)/quench
