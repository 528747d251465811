# The tests and the checks of style. scripts/test.sh installs what each needs and runs it.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
RELEASES ?= b08549b 54df2d8
SANITIZE := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# Scopes and UBSan's checks of pointers keep the kernels' sums out of registers, which makes every
# study five times as slow. ASan still checks each of their accesses to memory.
SANITIZE_KERNELS := -O2 -fno-sanitize-address-use-after-scope \
	-fno-sanitize=pointer-overflow,null,alignment,object-size

# What the tests spend little time in takes longer to optimise than to run.
COLD_FOLDERS := api cli expr fit options \
	$(addprefix study/,child cluster config ledger plan published report store summary)
IDLE_KERNELS = $(if $(shell grep -sw -m 1 avx512dq /proc/cpuinfo),generic avx2,$\
	avx512 $(if $(shell grep -sw -m 1 avx2 /proc/cpuinfo),generic))

C_SOURCES := $(filter-out $(FOREIGN),$(wildcard src/*/*.c src/*/*/*.c tests/*/*.c scripts/*/*.c docs/*/*.c \
	bindings/libscce/*.c configs/own/*.c))
R_GLUE := $(wildcard bindings/r/src/*.c)
C_FILES := $(C_SOURCES) $(R_GLUE) $(wildcard bindings/libscce/*.h bindings/r/src/*.h \
	include/*/*.h src/*/*.h src/*/*/*.h tests/*/*.h)
SHELL_FILES := .ci/run $(wildcard scripts/*.sh jobs/* tests/*/*.sh)
TYPED_PYTHON := scripts/scce-plot $(wildcard scripts/*.py scripts/*/*.py bindings/python/*.py bindings/python/scce/*.py \
	bindings/python/scce/*/*.py configs/own/*.py src/study/child/*.py)
MPI_INCLUDES = $(patsubst -I%,-isystem %,$(filter -I%,$(shell $(MPICC) -show)))
R_INCLUDES = -isystem $(shell Rscript -e 'cat(R.home("include"))')
$(R_GLUE:%=tidy/%): MPI_INCLUDES = $(R_INCLUDES)

$(UNIT_TESTS): %: %.o $(INTERNAL)
	@$(HDF5_COMPILER) $(LINK) $(WRAPPED_CALLS) -lcmocka $(ENGINE_LIBS)
$(BUILD)/tests/unit/test_library $(BUILD)/tests/unit/test_analysis: WRAPPED_CALLS := -Wl,--wrap=calloc

.PHONY: check check-unit check-readme check-lint check-sanitize check-portable check-install \
	check-builds check-packages check-release check-arm check-slurm check-hosts check-fresh every-object \
	check-jupyter check-latex check-conda check-macos shared-build lint-r lint-style lint-types lint-gcc lint-clang

# What checks that run side by side would otherwise both write.
shared-build: all $(UNIT_TESTS)

check-unit: $(UNIT_TESTS)
	@set -e; for test in $^; do $$test; done

PYTEST = OPENBLAS_NUM_THREADS=1 SCCE_BIN=$(BIN) SCCE_BUILD=$(BUILD) SCCE_LIBS="$(ENGINE_LIBS)" \
	$(PYTHON) -m pytest -q
WHOLE_SUPPLEMENT := tests/test_docs.py::test_the_readme_regenerates_the_committed_tables
check: all check-unit
	$(PYTEST) -n $(shell nproc) --maxprocesses 8 tests --deselect $(WHOLE_SUPPLEMENT) $(PYTEST_FLAGS)

check-latex: all
	$(PYTEST) tests/latex_check.py

check-readme: all
	$(PYTEST) $(WHOLE_SUPPLEMENT)

# The tests start the programs thousands of times, and loading shared libraries is most of a start:
# Debian's HDF5 alone brings thirty. So CI's and the sanitized ones take archives where those link.
# The checks of installing and of other builds link the shared libraries.
if_links = $(shell echo 'int $(1)(); int main() { return $(1)(); }' | \
	$(CC) -w -xc - -o /dev/null $(2) 2>/dev/null && echo '$(2)')
HDF5_ARCHIVE = $(call if_links,H5Fcreate,$(filter -L%,$(HDF5_LIBS)) -l:libhdf5.a -lsz -lz -lm)
BLAS_ARCHIVES = $(call if_links,LAPACKE_ilaver,$(patsubst %,-l:lib%.a,lapacke openblas gfortran quadmath))
SANITIZER_ARCHIVES = $(call if_links,rand,$(SANITIZE) -no-pie -static-libasan -static-libubsan)
TESTED_PROGRAMS := $(BIN)/scce $(BIN)/scce_mc
ifdef QUICK_START
ifndef QUICK_LINKER
export HDF5_LIBS := $(or $(HDF5_ARCHIVE),$(HDF5_LIBS))
export QUICK_LINKER := $(or $(call if_links,rand,-no-pie -fuse-ld=gold),-pthread)
endif
$(TESTED_PROGRAMS): private CORE_LIBS = $(or $(BLAS_ARCHIVES),$(BLAS_LIBS)) -ldl -lm $(LDLIBS)
$(TESTED_PROGRAMS) $(UNIT_TESTS): private LINK += $(QUICK_LINKER)
endif

ifdef SANITIZING
$(UNIT_TESTS:=.o) $(call objects,$(COLD_FOLDERS)): private ALL_CFLAGS += -Og
$(IDLE_KERNELS:%=$(BUILD)/src/kernels/%.o): private override KERNEL_FLAGS += -Og
endif

# The docs' commands and the figures add nothing under the sanitizers but time.
check-sanitize:
	$(MAKE) BUILD=$(BUILD)/sanitize BIN=$(BUILD)/sanitize CFLAGS="$(SANITIZE)" QUICK_START=yes SANITIZING=yes \
		LDFLAGS="$(LDFLAGS) $(SANITIZER_ARCHIVES)" KERNEL_FLAGS="$(SANITIZE_KERNELS)" \
		PYTEST_FLAGS="-k 'not test_docs and not figures'" check

every-object: $(patsubst %.c,$(BUILD)/%.o,$(C_SOURCES) $(R_GLUE))
$(R_GLUE:%.c=$(BUILD)/%.o): COMPILER = $(CC) $(R_INCLUDES)

# The analyser's budget for one function. At its default it takes a sixth of the time that CI has.
ANALYSER_NODES ?= 60000

# Its checks of other languages and systems can find nothing here, yet take a sixth of its time.
FOREIGN_CHECKS := -clang-analyzer-*osx*,-clang-analyzer-*cplusplus*,-clang-analyzer-webkit*,$\
	-clang-analyzer-fuchsia*,-clang-analyzer-nullability*,-clang-analyzer-apiModeling.llvm*
tidy/%: export GLIBC_TUNABLES := glibc.malloc.hugetlb=1:glibc.malloc.top_pad=0x4000000:glibc.malloc.tcache_count=1000
tidy/%: % FORCE
	@report=$$(clang-tidy --quiet --checks='$(FOREIGN_CHECKS)' $< -- $(LANGUAGE) $(WARNINGS) $(MPI_INCLUDES) \
		$(ISA_FLAGS_$(basename $(<F))) -Xclang -analyzer-config -Xclang max-nodes=$(ANALYSER_NODES) 2>&1) || \
		{ echo "$$report"; exit 1; }

check-lint: lint-r lint-style lint-types lint-gcc lint-clang $(C_SOURCES:%=tidy/%) $(R_GLUE:%=tidy/%)

lint-style:
	clang-format --dry-run -Werror $(C_FILES)
	shellcheck -x $(SHELL_FILES)
	$(PYTHON) -m flake8 . scripts/scce-plot

lint-r:
	Rscript -e 'found <- lapply(c("bindings/r", "scripts", "configs", "src"), lintr::lint_dir)' \
		-e 'for (lints in Filter(length, found)) print(lints)' -e 'quit(status = any(lengths(found) > 0))'

lint-types:
	$(PYTHON) -m mypy --cache-dir $(BUILD)/mypy $(TYPED_PYTHON)

# Some of gcc's warnings come from its optimiser. The main build serves if it has these settings.
STRICT := -O2 -Werror
lint-gcc:
	$(MAKE) BUILD=$(BUILD)$(if $(subst gcc $(STRICT),,$(CC) $(CFLAGS)),/gcc) CC=gcc CFLAGS="$(STRICT)" every-object

# clang-tidy gives the warnings of clang's front end. That leaves the code for a build without the
# optional libraries, assembly, and loops that the optimiser is told to unroll.
BEYOND_TIDY = $(filter $(C_SOURCES),$(wildcard src/kernels/*.c) $(shell grep -lE 'HAVE_|asm|UNROLLED' $(C_SOURCES)))
lint-clang:
	$(MAKE) BUILD=$(BUILD)/clang CC=clang CFLAGS="$(STRICT)" READSTAT=no ZLIB=no $(BEYOND_TIDY:%.c=$(BUILD)/clang/%.o)

# What needs no other library, for a processor that is not x86.
PORTABLE := base kernels expr study/simulate
check-portable:
	$(MAKE) BUILD=$(BUILD)/arm CC=aarch64-linux-gnu-gcc PKG_CONFIG=false CFLAGS="-O2 -Werror" \
		$(patsubst $(BUILD)/%,$(BUILD)/arm/%,$(filter-out %/avx2.o %/avx512.o,$(call objects,$(PORTABLE))))

check-install: all
	MAKEFLAGS= SCCE_BUILD=$(BUILD) tests/system/install.sh

check-packages: all
	MAKEFLAGS= tests/system/packages.sh

check-jupyter:
	MAKEFLAGS= PYTHON=$(PYTHON) tests/system/jupyter.sh

check-builds: all
	MAKEFLAGS= SCCE_BUILD=$(BUILD) tests/system/builds.sh

check-release: all
	MAKEFLAGS= PYTHON=$(PYTHON) tests/system/release.sh $(RELEASES)

check-slurm: all
	MAKEFLAGS= tests/system/slurm.sh

check-arm: all
	MAKEFLAGS= tests/system/arm.sh

check-hosts: all
	tests/system/two_hosts.sh

check-conda: all
	MAKEFLAGS= tests/system/conda.sh

check-macos:
	MAKEFLAGS= tests/system/macos.sh

check-fresh:
	MAKEFLAGS= tests/system/fresh_debian.sh
