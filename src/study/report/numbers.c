#include "study/report/numbers.h"

enum { MOST_DIGITS = 12 };

static bool read_digits(number_style *out, const char *typed, arena *memory, problem *why) {
    size_t count;
    char **items = text_split(memory, typed, &count);
    if (!items)
        return NO_MEMORY(why);
    if (count > MOST_LISTED_STATISTICS)
        return BAD_INPUT(why, "--digits: a list has at most %d items", MOST_LISTED_STATISTICS);
    for (uint64_t digits; out->digit_count < count;
         out->digits[out->digit_count++] = (unsigned char)digits)
        if (!text_to_count(items[out->digit_count], &digits) || digits > MOST_DIGITS)
            return BAD_INPUT(why, "--digits: '%.80s' is not a whole number from 0 to %d",
                             items[out->digit_count], MOST_DIGITS);
    return true;
}

bool number_style_read(number_style *out, const char *scale, const char *digits, problem *why) {
    *out = (number_style){.scale = 1};
    if (scale && !(text_to_number(scale, &out->scale) && out->scale >= 1e-12 && out->scale <= 1e12))
        return BAD_INPUT(why, "--scale: '%.80s' is not a number from 1e-12 to 1e12, such as 100",
                         scale);
    arena memory = {0};
    bool read = !digits || read_digits(out, digits, &memory, why);
    arena_free(&memory);
    return read;
}

int number_digits(const number_style *style, size_t listed_as) {
    return style->digit_count ? style->digits[style->digit_count > 1 ? listed_as : 0] : -1;
}

/* Scaling moves the point, and so needs fewer decimals. */
static int usual_decimals(figure shown, double scale) {
    int decimals = shown.decimals                                  ? shown.decimals
                   : shown.kind == A_RATE || shown.kind == A_RATIO ? 3
                                                                   : 4;
    return (int)fmax(decimals - floor(log10(scale) + 1e-9), 0);
}

static void put_number(text *out, const number_style *style, figure shown, double number) {
    double scale = number_scale(style, shown.kind), size = scale * shown.size;
    int asked = shown.kind == A_SETTING && style->digit_count < 2
                    ? -1
                    : number_digits(style, shown.listed_as);
    int decimals = asked < 0 ? usual_decimals(shown, scale) : asked;
    double step = pow(10, -decimals);
    number *= scale;
    if (asked < 0 && shown.kind == A_SETTING)
        text_print(out, "%.10g", number);
    else if (asked < 0 ? shown.kind != A_RATE && (size >= 1e5 || (size > 0 && size < 5 * step))
                       : fabs(number) >= 1e9)
        text_print(out, "%.2e", number);
    else
        text_print(out, "%.*f", decimals, fabs(number) < step / 2 ? 0 : number);
}

static void put_error(text *out, const number_style *style, figure shown) {
    if (!isfinite(shown.found.value) || !isfinite(shown.found.mcse))
        return;
    text_put(out, out->length ? " (" : "(");
    put_number(out, style, shown, shown.found.mcse);
    text_put(out, ")");
}

static void add_words(table *sheet, text *words, size_t hanging) {
    table_add(sheet, 1, text_string(words));
    table_hang_last(sheet, words->failed ? 0 : hanging);
    sheet->memory.failed |= words->failed;
    text_free(words);
}

void number_add(table *sheet, const number_style *style, figure shown, bool with_error,
                const char *mark) {
    text words = {0};
    if (isfinite(shown.found.value))
        put_number(&words, style, shown, shown.found.value);
    else
        text_put(&words, "-");
    if (with_error)
        put_error(&words, style, shown);
    text_put(&words, mark);
    add_words(sheet, &words, strlen(mark));
}

void number_add_error(table *sheet, const number_style *style, figure shown) {
    text words = {0};
    put_error(&words, style, shown);
    add_words(sheet, &words, words.length > 0);
}

void report_number(table *sheet, statistic found, double size, int decimals, bool with_error,
                   const char *mark) {
    number_style style = {.scale = 1, .digit_count = !decimals};
    number_add(sheet, &style, (figure){found, A_MEAN, size, decimals, 0}, with_error, mark);
}
