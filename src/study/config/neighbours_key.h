/* The `neighbours` of a design: a layout such as ring(2), or the name of a file. */
#ifndef SCCE_CONFIG_NEIGHBOURS_KEY_H
#define SCCE_CONFIG_NEIGHBOURS_KEY_H

#include "study/config/config.h"
#include "study/simulate/design.h"

bool neighbours_key_read(neighbourhood **out, arena *memory, const setting *at, problem *why);

#endif
