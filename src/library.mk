# What any build of libscce needs to know, be it the Makefile's or a package's.
LIBRARY_FOLDERS := base kernels algebra expr format options estimate fit files api \
	$(addprefix study/,simulate config tally plan ledger journal run summary report child)
DIALECT := -std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -D_DARWIN_C_SOURCE
CODE_FLAGS := -fPIC -fvisibility=hidden -pthread

# These follow the user's flags. Contraction is off because fused multiply-adds change the bits; the
# kernels ask for theirs.
ARITHMETIC_FLAGS := -ftree-vectorize -ffp-contract=off -fno-math-errno

ISA_FLAGS_avx2 := -mavx2 -mfma
ISA_FLAGS_avx512 := -mavx512f -mavx512dq -mfma
FOREIGN := $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),,src/kernels/avx%.c)

# The objects of the given folders of src, and of those within them.
objects = $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(FOREIGN), \
	$(wildcard $(1:%=src/%/*.c) $(1:%=src/%/*/*.c))))

$(BUILD)/src/study/child/scripts.o: $(wildcard src/study/child/serve.[pR]*)

# The first of the packages $(2) that pkg-config knows, or else the flags $(3).
PKG_CONFIG ?= pkg-config
package = $(shell for name in $(2); do $(PKG_CONFIG) $(1) $$name 2>/dev/null && exit; done; echo $(3))
BLAS_FLAGS = $(call package,--cflags,openblas) $(call package,--cflags,lapacke)
BLAS_LIBS ?= $(call package,--libs,lapacke) $(call package,--libs,openblas,-lopenblas)
