/* How this copy was built; the Makefile supplies the values. */
#ifndef SCCE_BASE_BUILD_H
#define SCCE_BASE_BUILD_H

extern const char build_revision[], build_compiler[], build_flags[];

#endif
