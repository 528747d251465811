#include "options/options.h"

option_id option_named(const char *name, option_place place) {
    option_id id = 0;
    while (id < OPTION_COUNT &&
           !(option_is_in(id, place) && text_same(name, option_table[id].name)))
        id++;
    return id;
}

option_values options_only(const option_values *values, option_set wanted) {
    option_values kept = {.used = values->used & wanted,
                          .changed = values->changed & wanted,
                          .idle = values->idle & wanted,
                          .automatic = values->automatic & wanted};
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (option_used(&kept, id)) {
            kept.of[id] = values->of[id];
            kept.words[id] = values->words[id];
        }
    return kept;
}

hash option_hash(hash state, const option *known, double value, const char *words, bool changed) {
    if (known->always_hashed)
        return known->syntax.type == IS_NUMBER ? hash_number(state, value)
                                               : hash_word(state, (size_t)value);
    if (!changed)
        return state;
    state = hash_text(state, known->name);
    return option_is_text(known) ? hash_text(state, words) : hash_number(state, value);
}

size_t option_criterion(const option_values *values, option_id id) {
    const char *const *choices = option_table[id].syntax.choices;
    int number = choices && values->words[id] ? text_choice(values->words[id], choices) : 0;
    return number > 0 ? (size_t)number : 0;
}

hash options_hash(hash state, const option_values *values, option_set wanted) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (values->used & wanted & OPTION_BIT(id))
            state = option_hash(state, &option_table[id],
                                option_is_automatic(values, id)
                                    ? -1 - (double)option_criterion(values, id)
                                    : values->of[id],
                                values->words[id], values->changed & OPTION_BIT(id));
    return state;
}

option_set options_in_column(option_column column) {
    option_set found = 0;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        found |= option_table[id].column == column ? OPTION_BIT(id) : 0;
    return found;
}

option_set options_to_show(const option_values *values) {
    option_set shown = 0;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (values->changed & OPTION_BIT(id) || values->of[id])
            shown |= OPTION_BIT(id);
    return shown & options_in_column(COLUMN_IF_CHANGED);
}

static void put_option(frame *sheet, const option_values *values, option_id id) {
    const option *known = &option_table[id];
    double idle = values->idle & OPTION_BIT(id) ? known->needs.idle_value : 0;
    double number = idle ? idle : option_number(values, id);
    if (known->syntax.type == IS_SWITCH) {
        frame_count(sheet, known->name, values->of[id]);
        return;
    }
    if (option_shows_words(id))
        frame_text(sheet, known->name, values->words[id]);
    if (option_shows_number(id))
        frame_number(sheet, option_symbol(id), number);
}

void options_put(frame *sheet, const option_values *values, option_set wanted) {
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (wanted & OPTION_BIT(id))
            put_option(sheet, values, id);
}
