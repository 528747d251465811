# libscce alone, for the packages. They reach this folder, and it reaches the sources, by symbolic
# links; a built package holds copies.
BUILD ?= build
CFLAGS ?= -O2
include src/library.mk
LIBRARY_OBJECTS := $(call objects,$(LIBRARY_FOLDERS))
COMPILE := $(CC) $(DIALECT) -Iinclude -Isrc $(CPPFLAGS) $(BLAS_FLAGS) $(CODE_FLAGS) $(CFLAGS) \
	-fno-fast-math $(ARITHMETIC_FLAGS)

$(BUILD)/libscce.so: $(LIBRARY_OBJECTS)
	$(CC) -shared -pthread -Wl,--no-undefined $(LDFLAGS) -o $@ $^ $(BLAS_LIBS) -lm

$(BUILD)/libscce.a: $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) $(ISA_FLAGS_$(*F)) -MMD -MP -c -o $@ $<

.PHONY: sources
sources:
	@find Makefile src/library.mk include/ $(LIBRARY_FOLDERS:%=src/%) -type f

-include $(LIBRARY_OBJECTS:.o=.d)
