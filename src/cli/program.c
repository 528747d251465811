/* NOLINTNEXTLINE(bugprone-reserved-identifier): glibc's switch for sched_setaffinity */
#define _GNU_SOURCE
#include "cli/program.h"

#include "base/build.h"
#include "kernels/kernels.h"

#include <cblas.h>
#include <errno.h>
#include <scce/scce.h>
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static const char *program_name = "scce", *program_place;

#ifdef __GLIBC__
/* As it loads, OpenBLAS starts a spinning thread for each core that it sees: 2,256 on a node with
 * 48 ranks. This runs earlier still, and shows it one core. */
static cpu_set_t all_cores;

static void hide_cores(void) {
    cpu_set_t one;
    int current = sched_getcpu();
    if (current < 0 || sched_getaffinity(0, sizeof all_cores, &all_cores) != 0)
        return;
    CPU_ZERO(&one);
    CPU_SET(current, &one);
    sched_setaffinity(0, sizeof one, &one);
}

__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = hide_cores;

static void restore_cores(void) {
    if (CPU_COUNT(&all_cores))
        sched_setaffinity(0, sizeof all_cores, &all_cores);
}
#else
static void restore_cores(void) {
}
#endif

bool program_start(const char *name, problem *why) {
    program_name = name;
    restore_cores();
    openblas_set_num_threads(1);

    /* A file size limit then fails the write, which is reported, instead of killing us. */
    signal(SIGXFSZ, SIG_IGN);
    const char *wanted = getenv("SCCE_ISA");
    int id;
    if (!wanted || !*wanted)
        return true;
    if (!text_choose(wanted, isa_names, &id, why))
        return LOCATED(why, "SCCE_ISA: ");
    return kernels_for((isa)id) || BAD_INPUT(why, "SCCE_ISA: this processor lacks %s", wanted);
}

void program_version(text *out) {
    text_print(out, "%s %s (revision %s)\nkernels: %s\nBLAS: %s\ncompiler: %s\n", program_name,
               SCCE_VERSION, build_revision, isa_names[kernels_chosen()->id], openblas_get_config(),
               build_compiler);
}

void program_set_place(const char *place) {
    program_place = place;
}

void program_say(const char *format, ...) {
    char line[8192];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    /* A long value may have been cut within a character. */
    for (const char *next = line; *next;) {
        char *at = line + (next - line);
        text_next(&next);
        if ((unsigned char)*at < ' ' && *at != '\n')
            *at = ' ';
        else if ((unsigned char)*at >= 0x80 && next == at + 1)
            *at = '?';
    }
    fprintf(stderr, "%s: %s%s\n", program_name, program_place ? program_place : "", line);
}

size_t program_remark(const remarks *said, size_t first, bool quiet) {
    for (size_t i = first; i < said->count; i++)
        if (said->items[i].kind == REMARK_WARNING)
            program_say("warning: %s", said->items[i].words);
        else if (!quiet)
            program_say("%s", said->items[i].words);
    return said->count;
}

bool program_flush(text *out, problem *why) {
    if (out->failed)
        return NO_MEMORY(why);
    size_t length = out->length;
    bool written = fwrite(text_string(out), 1, length, stdout) == length && fflush(stdout) == 0;
    text_clear(out);
    return written || FAILURE(why, "cannot write to standard output: %s", strerror(errno));
}

int program_finish(bool succeeded, text *out, problem *why) {
    problem ignored;
    succeeded &= program_flush(out, succeeded ? why : &ignored);
    text_free(out);
    if (!succeeded)
        program_say("%s", why->message);
    return succeeded ? EXIT_DONE : why->status;
}
