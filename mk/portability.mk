# `make test-portability` builds with other compilers, another MPI and for another processor, each
# into a folder of $(BUILD)-portability, and tests the builds. Low optimisation keeps it short.
PORTS := $(BUILD)-portability
PORT_MAKE = $(MAKE) -s $(AGAIN) BUILD=$(PORTS)/$(@:port-%=%) CPPFLAGS=-Werror
OLD_GCC ?= gcc-11
ARM_ROOT := $(PORTS)/arm64-libraries
# The kernels' exact tests take too long under emulation.
ARM_TESTS := simulation neighbours random_start common_neighbours

.PHONY: test-portability port-packages port-clang-mpich port-old-gcc port-aarch64
test-portability: port-clang-mpich port-old-gcc port-aarch64
	@QUENCH=$(PORTS)/clang-mpich/quench PORTS=$(PORTS) ARM_TESTS='$(ARM_TESTS)' \
	    $(PYTHON) -m pytest -q -rs tests/portability

# Debian ranks MPICH below Open MPI, so mpicc, mpirun and HDF5 stay those of Open MPI.
port-packages: test-packages
	@mk/packages.sh install build portability

# Fast math is asked for in the one way that the Makefile does not filter, as icx has it by default.
port-clang-mpich: port-packages
	+@$(PORT_MAKE) CC=clang CFLAGS='-O1 -ffinite-math-only -fassociative-math -freciprocal-math' \
	    MPI_PACKAGES=mpich HDF5_PACKAGES=hdf5-mpich all unit-tests

# The warning finds C23 syntax, which this GCC accepts and GCC 8 does not.
port-old-gcc: port-packages
	+@$(PORT_MAKE) CC=$(OLD_GCC) CFLAGS='-O0 -Wc11-c2x-compat' all

$(ARM_ROOT)/done: | port-packages
	@mk/packages.sh unpack arm64 $(@D) foreign && touch $@

# The code that uses MPI and HDF5 is compiled against this machine's headers, and never linked.
port-aarch64: $(ARM_ROOT)/done
	+@$(PORT_MAKE) CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar \
	    CFLAGS='-O1 -isystem $(ARM_ROOT)/usr/include' MPI_LIBS= HDF5_LIBS= HDF5_HL_LIBS= \
	    LDFLAGS='-L$(ARM_ROOT)/usr/lib/aarch64-linux-gnu' GSL_LIBS='-l:libgsl.a -l:libgslcblas.a' \
	    YAML_LIBS=-l:libyaml.a ZLIB_LIBS=-l:libz.a CMOCKA_LIBS=-lcmocka \
	    --assume-old=$(PORTS)/aarch64/generated/libraries \
	    $(ARM_TESTS:%=$(PORTS)/aarch64/tests/unit/test_%)
