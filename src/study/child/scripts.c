#include "study/child/scripts.h"

#ifdef __APPLE__
#define EMBED(name, path) ".pushsection __TEXT,__const\n_" #name ": .incbin \"" path "\"\n"
#else
#define EMBED(name, path) ".pushsection .rodata\n" #name ": .incbin \"" path "\"\n"
#endif

/* The assembler looks for them from the top of the tree, where the compiler runs. */
__asm__(EMBED(python_script, "src/study/child/serve.py") ".byte 0\n.popsection");
__asm__(EMBED(r_script, "src/study/child/serve.R") ".byte 0\n.popsection");

__attribute__((visibility("hidden"))) extern const char python_script[], r_script[];

const char *serving_script(function_language language) {
    return language == IN_PYTHON ? python_script : language == IN_R ? r_script : "";
}
