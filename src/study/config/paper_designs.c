/* The designs of Maschmann and Westerlund. Their formulas key the random streams, so rewriting one,
 * even to an equal form, would change every seed's numbers. */
#include "study/config/paper_designs.h"

static const char e1[] =
    "param.m1 = 0\nparam.m2 = 0\nparam.m3 = 0\n"
    "param.m4 = 0\nparam.m5 = 0\nparam.m6 = 1\nparam.m7 = 1\n"
    "unit.a1 = normal(m1, 1)\nunit.a2 = normal(m2, 1)\nunit.a3 = normal(m3, 1)\n"
    "unit.b1 = normal(m4, 1)\nunit.b2 = normal(m5, 1)\n"
    "unit.b3 = normal(m6, 1)\nunit.b4 = normal(m7, 1)\n"
    "unit.c1 = normal(m4, 1)\nunit.c2 = normal(m5, 1)\n"
    "unit.c3 = normal(m6, 1)\nunit.c4 = normal(m7, 1)\n"
    "x1 = 0.6*(exp(b1)*f1*f2^2 + b2*exp(f2)) + 0.4*sin(b3*f1 + exp(b4)*f1*f2) + dependent(pi)\n"
    "x2 = 0.6*(exp(c1)*f1*f2^2 + c2*exp(f2)) + 0.4*sin(c3*f1 + exp(c4)*f1*f2) + dependent(pi)\n"
    /* (f1 - a3)^2 / 2 is multiplied out, which leaves no work for each observation. */
    "u = (a1 - a3)*f1 + a2*f1*f2 + f1^2/2 + a3^2/2 + dependent(pi)\n";

static const char e2[] = "param.m1 = 1\nparam.m2 = 1\nparam.m3 = 1\n"
                         "param.m4 = 0\nparam.m5 = 0\nparam.m6 = 1\n"
                         "unit.a1 = normal(m1, 1)\nunit.a2 = normal(m2, 1)\n"
                         "unit.b1 = normal(m3, 1)\nunit.b2 = normal(m4, 1)\n"
                         "unit.c1 = normal(m5, 1)\nunit.c2 = normal(m6, 1)\n"
                         "x1 = b1*f1 + b2*f2 + dependent(pi)\n"
                         "x2 = c1*f1 + c2*f2 + dependent(pi)\n"
                         "u = a1*f1 + a2*f2 + dependent(pi)\n";

bool design_is_paper(const char *name) {
    return text_same(name, "e1") || text_same(name, "e2");
}

bool design_from_paper(design *dgp, arena *memory, const char *name, bool random_walk,
                       problem *why) {
    bool first = text_same(name, "e1");
    const char *factor = random_walk ? "random_walk(sd)" : "normal(0, sd)";
    const char *source = text_format(memory,
                                     "[dgp %s]\nbeta = 1, 1\nparam.pi = 0\nparam.sd = 1\n"
                                     "time.f1 = %s\ntime.f2 = %s\n%s",
                                     first ? "e1" : "e2", factor, factor, first ? e1 : e2);
    config parsed;
    if (!source)
        return NO_MEMORY(why);
    return config_parse(&parsed, memory, "built-in design", source, why) &&
           design_read(dgp, memory, parsed.sections, (design_data){0}, why);
}
