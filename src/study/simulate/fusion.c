#include "study/simulate/fusion.h"

static size_t uses_of(const step *now, const double *temporary) {
    const value *operands[] = {&now->out, &now->a, &now->b, &now->first};
    size_t uses = 0;
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        uses += operands[i]->base == temporary;
    for (size_t i = now->outer; i < now->outer + now->scaled; i++)
        uses += now->terms[i].factor.base == temporary;
    return uses;
}

/* The sum of outer terms whose sine the temporary holds, if no other step needs either. */
static step *angle_in(const step_list *list, const double *temporary) {
    size_t end = list->count;
    while (end && !uses_of(&list->steps[end - 1], temporary))
        end--;
    if (end < 2)
        return NULL;
    step *sine = &list->steps[end - 1], *angle = sine - 1;
    bool in_place = sine->out.base == temporary && sine->a.base == temporary;
    bool is_angle = angle->kind == STEP_COMBINE && angle->out.base == temporary && !angle->scaled;
    return sine->kind == STEP_MAP && sine->op == OP_SIN && in_place && is_angle ? angle : NULL;
}

static void absorb_sine(step_list *list, step *total, arena *memory) {
    size_t count = total->outer + total->scaled;
    for (size_t i = total->outer; i < count; i++) {
        const double *temporary = total->terms[i].factor.base;
        step *angle =
            temporary && uses_of(total, temporary) == 1 ? angle_in(list, temporary) : NULL;
        step_term *terms = angle ? ARENA_NEW(memory, step_term, count + angle->outer) : NULL;
        if (!terms)
            continue;
        memcpy(terms, total->terms, count * sizeof *terms);
        memcpy(terms + count, angle->terms, angle->outer * sizeof *terms);
        terms[i] = terms[count - 1];
        terms[count - 1] = total->terms[i];
        total->terms = terms;
        total->scaled--;
        total->angle_count = angle->outer;
        list->count -= 2;
        memmove(angle, angle + 2, (size_t)(list->steps + list->count - angle) * sizeof *angle);
        return;
    }
}

/* Lets the step before write where the sum will. Its arithmetic then hides the wait for the panel's
 * memory, and the sum finds the row in cache. */
static void forward_last_step(step_list *list, step *total) {
    step *last = list->count ? &list->steps[list->count - 1] : NULL;
    if (!last || last->kind == STEP_CHECK)
        return;
    const double *temporary = last->out.base;
    for (size_t i = total->outer; temporary && i < total->outer + total->scaled; i++)
        if (total->terms[i].factor.base == temporary)
            total->terms[i].factor = last->out = total->out;
}

void fuse_steps(step_list *list, step *total, arena *memory) {
    absorb_sine(list, total, memory);
    forward_last_step(list, total);
}
