#include "study/child/scripts.h"

/* The assembler looks for them from the top of the tree, where the compiler runs. */
__asm__(".pushsection .rodata\n"
        "python_script: .incbin \"src/study/child/serve.py\"\n.byte 0\n"
        "r_script: .incbin \"src/study/child/serve.R\"\n.byte 0\n"
        ".popsection");

__attribute__((visibility("hidden"))) extern const char python_script[], r_script[];

const char *serving_script(function_language language) {
    return language == IN_PYTHON ? python_script : language == IN_R ? r_script : "";
}
