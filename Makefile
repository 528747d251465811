# `make` builds scce_mc, scce and libscce, and installs nothing. Settings may go on the command
# line, in the environment or in config.mk; docs/install.md lists them.
-include config.mk

PREFIX ?= /usr/local
override PREFIX := $(patsubst ~/%,$(HOME)/%,$(PREFIX))
BUILD ?= build
BIN ?= .
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
.DEFAULT_GOAL := all
include src/library.mk

VERSION := $(shell sed -n 's/.*SCCE_VERSION "\(.*\)"/\1/p' include/scce/scce.h)
REVISION := $(shell cat .revision 2>/dev/null || \
	{ test -e .git && git describe --always --dirty 2>/dev/null; } || echo unknown)

# CC may itself be a wrapper, such as mpicc. Open MPI's would call itself for ever if told to use it.
WRAPPED_COMMAND := $(shell $(CC) -show 2>/dev/null)
MPICC ?= $(if $(filter -lmpi%,$(WRAPPED_COMMAND)),$(CC),mpicc)
MPI_COMPILER = $(if $(WRAPPED_COMMAND),,OMPI_CC="$(CC)") $(MPICC)

HDF5_LIBS ?= $(call package,--libs,hdf5-serial hdf5,-lhdf5)
has_header = $(shell $(CC) $(CPPFLAGS) -include $(1) -E -xc /dev/null >/dev/null 2>&1 && echo yes)
READSTAT ?= $(call has_header,readstat.h)
ZLIB ?= $(call has_header,zlib.h)
override READSTAT := $(filter yes,$(READSTAT))
override ZLIB := $(filter yes,$(ZLIB))
PACKAGE_FLAGS := $(patsubst -I%,-isystem %,$(BLAS_FLAGS) $(call package,--cflags,hdf5-serial hdf5))

# A parallel HDF5 needs MPI's header and library, though we call none of its parallel functions.
PARALLEL_HDF5 := $(shell $(CC) $(CPPFLAGS) $(PACKAGE_FLAGS) -include H5pubconf.h -dM -E -xc /dev/null \
	2>/dev/null | grep -w H5_HAVE_PARALLEL)
HDF5_COMPILER = $(if $(PARALLEL_HDF5),$(MPI_COMPILER),$(CC))

LANGUAGE := $(DIALECT) -Iinclude -Isrc $(PACKAGE_FLAGS) $(if $(READSTAT),-DHAVE_READSTAT) \
	$(if $(ZLIB),-DHAVE_ZLIB)
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow
ALL_CFLAGS := $(LANGUAGE) $(WARNINGS) $(CODE_FLAGS) $(CPPFLAGS) $(CFLAGS) $(ARITHMETIC_FLAGS)
LINK = $(CFLAGS) $(LDFLAGS) -pthread -o $@ $(filter %.o %.a,$^)
CORE_LIBS = $(BLAS_LIBS) -ldl -lm $(LDLIBS)
ENGINE_LIBS = $(if $(READSTAT),-lreadstat) $(if $(ZLIB),-lz) $(HDF5_LIBS) $(CORE_LIBS)

# libscce reads only plain text, so that programs link it without ReadStat and zlib.
OPTIONAL_READERS := $(BUILD)/src/files/statistical.o $(BUILD)/src/files/gzip.o
LIBRARY_OBJECTS := $(filter-out $(OPTIONAL_READERS),$(call objects,$(LIBRARY_FOLDERS))) \
	$(OPTIONAL_READERS:.o=.absent.o)
MPI_OBJECTS := $(call objects,study/cluster) $(BUILD)/src/cli/scce_mc.o
SHARED_OBJECTS := $(filter-out $(MPI_OBJECTS) %/scce.o,$(call objects,*)) $(BUILD)/build.o
INTERNAL := $(BUILD)/libinternal.a

.PHONY: all clean FORCE
.DELETE_ON_ERROR:
all: $(BIN)/scce_mc $(BIN)/scce $(BUILD)/libscce.a $(BUILD)/libscce.so

$(BIN)/scce_mc: $(MPI_OBJECTS) $(INTERNAL)
	@echo "link $@"
	@$(MPI_COMPILER) $(LINK) $(ENGINE_LIBS)

$(BIN)/scce: $(BUILD)/src/cli/scce.o $(INTERNAL)
	@echo "link $@"
	@$(HDF5_COMPILER) $(LINK) $(ENGINE_LIBS)

$(INTERNAL): $(SHARED_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

# One object with local internals, so that the archive too exports only the public names.
$(BUILD)/libscce.a: $(LIBRARY_OBJECTS)
	@$(LD) -r -o $(BUILD)/libscce.o $^
	@$(OBJCOPY) --localize-hidden $(BUILD)/libscce.o
	@rm -f $@
	@$(AR) rcs $@ $(BUILD)/libscce.o

$(BUILD)/libscce.so: $(LIBRARY_OBJECTS)
	@$(CC) $(LINK) -shared -Wl,-soname,libscce.so.1 $(CORE_LIBS)
	@ln -sf libscce.so $@.1

COMPILER = $(CC)
$(BUILD)/src/study/cluster/%.o: COMPILER = $(MPI_COMPILER)
$(BUILD)/src/study/store/%.o: COMPILER = $(HDF5_COMPILER)
$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILER) $(ALL_CFLAGS) $(ISA_FLAGS_$(*F)) $(if $(filter src/kernels/%,$<),$(KERNEL_FLAGS)) \
		-MMD -MP -c -o $@ $<

$(BUILD)/%.absent.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) -UHAVE_READSTAT -UHAVE_ZLIB -MMD -MP -c -o $@ $<

$(BUILD)/build.o: $(BUILD)/build.c
	@$(CC) $(ALL_CFLAGS) -c -o $@ $<

# These two are rewritten only when their text changes, so that what uses them is rebuilt then.
quoted = '$(subst ','\'',$(1))'
update = mkdir -p $(@D); printf '%s\n' $(1) | cmp -s - $@ || printf '%s\n' $(1) > $@
$(BUILD)/flags: FORCE
	@$(call update,$(call quoted,$(CC) $(MPICC) $(ALL_CFLAGS) $(LDFLAGS)))
$(BUILD)/build.c: FORCE
	@$(call update,$(call quoted,const char build_revision[] = "$(REVISION)";) \
		$(call quoted,const char build_compiler[] = "$(notdir $(CC)) " __VERSION__;) \
		$(call quoted,const char build_flags[] = "$(subst ",,$(subst \,,$(CFLAGS)))";))

clean:
	rm -rf $(BUILD) $(BIN)/scce_mc $(BIN)/scce

include $(wildcard scripts/*.mk tests/*.mk)
-include $(wildcard $(BUILD)/*/*.d $(BUILD)/*/*/*.d $(BUILD)/src/*/*/*.d)
