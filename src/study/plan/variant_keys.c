#include "study/plan/variant_keys.h"

const key_id variant_design_keys[] = {KEY_DGP, KEY_PI, KEY_FACTOR_PROCESS, KEY_FACTOR_SD};

bool variant_same_value(const char *ours, const char *typed) {
    static const char *const switches[] = {"false", "true", "no", "yes", "off",
                                           "on",    "0",    "1",  NULL};
    int our_switch = text_choice(ours, switches), their_switch = text_choice(typed, switches);
    double a, b;
    if (text_to_number(ours, &a) && text_to_number(typed, &b))
        return a == b;
    return text_same(ours, typed) ||
           (our_switch >= 0 && their_switch >= 0 && our_switch % 2 == their_switch % 2);
}
