#include "kernels/operation.h"

#include <math.h>

/* 1/3 is not a double, so pow(64, 1/3) falls just short of 4 and floor would give 3. */
static double exact_root_power(double base, double exponent) {
    double power = pow(base, exponent), whole = rint(power);
    return exponent != rint(exponent) && fabs(power - whole) <= 2e-15 * whole ? whole : power;
}

double operation_apply(operation op, double a, double b) {
    if (isnan(a) || (op >= OP_ADD && isnan(b) && op != OP_WHEN && op != OP_UNLESS))
        return NAN;
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_EXP:
        return exp(a);
    case OP_LOG:
        return log(a);
    case OP_SQRT:
        return sqrt(a);
    case OP_ABS:
        return fabs(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_TANH:
        return tanh(a);
    case OP_FLOOR:
        return floor(a);
    case OP_SIGN:
        return (a > 0) - (a < 0);
    case OP_NOT:
        return a == 0;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return exact_root_power(a, b);
    case OP_MIN:
        return a < b ? a : b;
    case OP_MAX:
        return a > b ? a : b;
    case OP_AND:
        return a != 0 && b != 0;
    case OP_OR:
        return a != 0 || b != 0;
    case OP_WHEN:
        return a != 0 ? b : 0;
    case OP_UNLESS:
        return a == 0 ? b : 0;
    case OP_LESS:
        return a < b;
    case OP_LESS_EQUAL:
        return a <= b;
    case OP_GREATER:
        return a > b;
    case OP_GREATER_EQUAL:
        return a >= b;
    case OP_EQUAL:
        return a == b;
    default:
        return a != b;
    }
}
