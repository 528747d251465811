#include "study/plan/stored_series.h"

enum { WORD_UNITS, WORD_PERIODS, WORD_SCOPE, WORD_VALUES };

static size_t stored_count(scope varies, size_t units, size_t periods) {
    return (varies & SCOPE_UNIT ? units : 1) * (varies & SCOPE_TIME ? periods : 1);
}

/* False if two values that would share a place differ. */
static bool narrow(const double *values, size_t units, size_t periods, scope varies, double *out) {
    for (size_t k = 0; k < stored_count(varies, units, periods); k++)
        out[k] = NAN;
    for (size_t k = 0; k < units * periods; k++) {
        double *place = out + (varies == SCOPE_UNIT   ? k / periods
                               : varies == SCOPE_TIME ? k % periods
                                                      : k);
        if (isnan(*place))
            *place = values[k];
        else if (*place != values[k] && !isnan(values[k]))
            return false;
    }
    return true;
}

attachment series_pack(const double *values, size_t units, size_t periods, arena *memory) {
    void *bytes = arena_array(memory, WORD_VALUES + units * periods + 1, sizeof(double));
    if (!bytes)
        return (attachment){0};
    double *stored = (double *)bytes + WORD_VALUES;
    scope varies = units > 1 || periods == 1 ? SCOPE_UNIT : SCOPE_TIME;
    while (!narrow(values, units, periods, varies, stored))
        varies++;
    const uint64_t head[WORD_VALUES] = {units, periods, varies};
    size_t count = stored_count(varies, units, periods);
    memcpy(bytes, head, sizeof head);
    stored[count] = 0;
    return (attachment){.bytes = bytes, .length = (WORD_VALUES + count) * sizeof(double)};
}

attachment series_pack_labels(const char *const *labels, size_t units, arena *memory) {
    text all = {0};
    for (size_t unit = 0; unit < units; unit++) {
        size_t first = all.length;
        text_print(&all, "%s\n", labels[unit]);
        for (size_t at = first; !all.failed && at + 1 < all.length; at++)
            if (all.bytes[at] == '\n')
                all.bytes[at] = ' ';
    }
    attachment made = {.bytes = arena_string(memory, text_string(&all)), .length = all.length};
    memory->failed |= all.failed;
    text_free(&all);
    return made;
}

bool series_unpack(data_series *series, const attachment *values, const attachment *labels) {
    uint64_t head[WORD_VALUES];
    if (!values || values->length < sizeof head)
        return false;
    memcpy(head, values->bytes, sizeof head);
    size_t units = series->units = head[WORD_UNITS], periods = series->periods = head[WORD_PERIODS];
    if (!units || !periods || periods > MOST_STORED_CELLS / units || !head[WORD_SCOPE] ||
        head[WORD_SCOPE] > SCOPE_OBSERVATION)
        return false;
    series->varies = (scope)head[WORD_SCOPE];
    series->values = (const double *)(const void *)values->bytes + WORD_VALUES;
    series->unit_labels = labels ? labels->bytes : NULL;
    series->content = attachment_hash(hash_word((hash){0, 0}, series->keys), values);
    return values->length ==
           sizeof head + stored_count(series->varies, units, periods) * sizeof(double);
}
