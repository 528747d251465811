/* A formula, as a knot rule, a list of regressors, a condition and a list of codes. */
#include "fuzz.h"

#include "expr/size_rule.h"
#include "files/data_file.h"
#include "fit/analysis/analysis.h"

static void check_rule(arena *memory, const char *source) {
    enum { MOST = 200 };
    problem why = {0};
    size_rule rule;
    size_t value;
    if (!size_rule_parse(&rule, memory, source, 1, &why)) {
        require_bad_input(&why);
        return;
    }
    for (size_t i = 0; i < rule.formula.count; i++)
        for (size_t k = 0; k < rule.formula.nodes[i].operand_count; k++)
            require(rule.formula.nodes[i].operands[k] < i, "operands come first");
    if (size_rule_value(&rule, 50, 64, MOST, &value, &why))
        require(value <= MOST, "a rule stays in range");
    else
        require_bad_input(&why);
}

static void check_fit(const char *name, const char *source) {
    char content[] = "id,N,T,\"a, é (%)\",zero,when,y\na,2,-3.5,1e300,0,2001Q1,1\n"
                     "a,3,1,2,0,2001Q2,2\nb,,2,3,0,2001Q1,4\nb,5,4,-9,0,2001Q2,3\n";
    const char *settings[][2] = {{"unit", "id"}, {"time", "when"}, {"y", "y"}, {"x", "T"}};
    FILE *file = fmemopen(content, sizeof content - 1, "rb");
    data_table data = {0};
    fit_analysis analysis = {0};
    fit_request request;
    problem why = {0};
    require(file && data_open_stream(&data, file, "input", (const char *[]){"N", NULL}, &why) &&
                request_init(&request, &why),
            "the table opens");
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        require(request_set(&request, settings[i][0], settings[i][1], &why),
                "the options are read");
    if (!request_set(&request, name, source, &why) ||
        !analysis_run(&analysis, &data, &request, &why))
        require_bad_input(&why);
    data_free(&data);
    analysis_free(&analysis);
    arena_free(&request.memory);
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    arena memory = {0};
    char *source = arena_copy(&memory, (const char *)bytes, size);
    check_rule(&memory, source);
    check_fit("x", source);
    check_fit("where", source);
    check_fit("missing", source);
    arena_free(&memory);
    return 0;
}
