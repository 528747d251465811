/* A results file as a study of study.h, read by the programs' own code and without HDF5. */
#ifndef SCCE_PACKAGES_STORED_H
#define SCCE_PACKAGES_STORED_H

#include <scce/study.h>

/* It must be finished and sound, and cannot be run. Always free the study. */
SCCE_API scce_status scce_packages_read(scce_study **study, const char *path);

#endif
