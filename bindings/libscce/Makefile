# libscce alone, for the packages. They reach this folder, and it reaches the sources, by symbolic
# links; a built package holds copies.
BUILD ?= build
CFLAGS ?= -O2
BLAS_LIBS ?= $(ANY_LAPACK)
.DEFAULT_GOAL := $(BUILD)/libscce.so
include src/library.mk
READERS := $(wildcard *.c) $(patsubst %,src/study/store/%.c,archive checksums h5_index h5_messages h5_reader \
	results_check results_read results_sums)
LIBRARY_OBJECTS := $(sort $(call objects,$(LIBRARY_FOLDERS)) $(READERS:%.c=$(BUILD)/%.o))

# A design's data may be in Stata's format or gzipped, if the library for that is here.
is_here = $(shell echo 'int main(void) { return 0; }' | $(CC) $(CPPFLAGS) -include $(1) -xc - -o /dev/null \
	$(LDFLAGS) $(2) 2>/dev/null && echo $(2))
READER_LIBS := $(call is_here,readstat.h,-lreadstat) $(call is_here,zlib.h,-lz)
READER_FLAGS := $(patsubst -lz,-DHAVE_ZLIB,$(READER_LIBS:-lreadstat=-DHAVE_READSTAT))
COMPILE := $(CC) $(DIALECT) $(READER_FLAGS) -I. -Iinclude -Isrc $(CPPFLAGS) $(CODE_FLAGS) $(CFLAGS) -fno-fast-math \
	$(ARITHMETIC_FLAGS)

# macOS has a LAPACK of its own, and its linker refuses undefined names unasked.
MACOS := $(filter darwin% macos%,$(subst -, ,$(shell $(CC) -dumpmachine)))
NO_UNDEFINED := -Wl,--no-undefined
links = $(shell $(CC) -shared $(LDFLAGS) -xc /dev/null -o $(BUILD)/trial.so $(1) 2>/dev/null && echo $(1))
ANY_LAPACK = $(if $(MACOS),-framework Accelerate,$(call package,--libs,openblas,$(or $(call links,-lopenblas),-llapack)))

$(BUILD)/libscce.so: $(LIBRARY_OBJECTS)
	$(CC) -shared -pthread $(if $(MACOS),,$(NO_UNDEFINED)) $(LDFLAGS) -o $@ $^ $(BLAS_LIBS) $(READER_LIBS) -ldl -lm

$(BUILD)/libscce.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

.PHONY: reader-libs
reader-libs:
	@echo $(READER_LIBS)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(ISA_FLAGS_$(*F)) -MMD -MP -c -o $@ $<

.PHONY: sources
sources:
	@find Makefile *.h $(READERS) src/study/store/*.h src/library.mk include/ \
		$(LIBRARY_FOLDERS:%=src/%) -type f

-include $(LIBRARY_OBJECTS:.o=.d)
