/* A formula, as a knot rule and as a list of regressors. */
#include "fuzz.h"

#include "expr/size_rule.h"
#include "files/data_file.h"
#include "fit/sample/variable.h"
#include "fit/table/cell.h"

#include <math.h>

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

static void check_regressors(arena *memory, const char *list) {
    char content[] = "N,T,\"a, é (%)\",zero\n2,-3.5,1e300,0\n";
    FILE *file = fmemopen(content, sizeof content - 1, "rb");
    data_table data = {0};
    problem why = {0};
    require(file && data_open_stream(&data, file, "input", (const char *[]){"N", NULL}, &why),
            "the table opens");
    size_t count, bound = 0;
    const char **items = variable_split(memory, list, data.names, data.name_count, &count);
    variable *variables = ARENA_NEW(memory, variable, count);
    while (bound < count && variable_bind(&variables[bound], memory, &data, items[bound], &why))
        bound++;
    if (bound < count)
        require_bad_input(&why);
    require(data_read(&data, &why), "the table is read");
    for (size_t i = 0; i < bound; i++) {
        for (size_t k = 0; k < variables[i].input_count; k++)
            variables[i].values[k] = variables[i].inputs[k].column->numbers[0];
        if (fabs(variable_value(&variables[i])) < LARGEST_VARIABLE)
            continue;
        require(variable_explain(&variables[i], &why) <= LONGEST_LAG, "a lag is within the limit");
        require_bad_input(&why);
    }
    data_free(&data);
    fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    arena memory = {0};
    char *source = arena_copy(&memory, (const char *)bytes, size);
    check_rule(&memory, source);
    check_regressors(&memory, cell_tidy(source));
    arena_free(&memory);
    return 0;
}
