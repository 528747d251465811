/* What the packages ask before they give a results file to HDF5, which trusts whatever it reads. */
#ifndef SCCE_PACKAGES_DAMAGE_H
#define SCCE_PACKAGES_DAMAGE_H

#include <scce/scce.h>

/* What is wrong with the file's structures or its summary, or with its single replications if those
 * are wanted. NULL if nothing is found, as in a file that another tool has rewritten. */
SCCE_API const char *scce_packages_damage(const char *path, int wants_values);

#endif
