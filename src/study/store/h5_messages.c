#include "study/store/h5_messages.h"

#include "base/memory.h"

#include <string.h>

h5_cursor h5_take_part(h5_cursor *from, size_t length) {
    from->overrun |= length > from->left;
    h5_cursor part = {from->next, smaller(length, from->left), from->address, from->overrun};
    from->next += part.left;
    from->address += part.left;
    from->left -= part.left;
    return part;
}

uint64_t h5_take(h5_cursor *from, size_t length) {
    h5_cursor part = h5_take_part(from, length);
    uint64_t number = 0;
    while (part.left)
        number = number << 8 | part.next[--part.left];
    return number;
}

enum { CLASS_INTEGER, CLASS_FLOAT, CLASS_TIME, CLASS_STRING, LAST_CLASS = 11 };
enum { BIG_ENDIAN_BIT = 1, SIGNED_BIT = 8, UTF8_BIT = 16 };

static bool decode_integer(h5_cursor body, uint64_t bits, h5_array *array) {
    uint64_t offset = h5_take(&body, 2), precision = h5_take(&body, 2);
    if (array->item_size == 8 && !(bits & BIG_ENDIAN_BIT))
        array->kind = ITEMS_WORDS;
    else if (array->item_size == 4 && bits == SIGNED_BIT)
        array->kind = ITEMS_INT32;
    return !offset && precision == 8 * array->item_size &&
           !(bits & ~(uint64_t)(BIG_ENDIAN_BIT | SIGNED_BIT));
}

static bool decode_float(h5_cursor body, uint64_t bits, h5_array *array) {
    /* The places and sizes of the number, its exponent and its mantissa, and the bias. */
    static const unsigned char ieee[] = {0, 0, 64, 0, 52, 11, 0, 52, 0xff, 3, 0, 0};
    const uint64_t sign_and_implied_one = 63 << 8 | 2 << 4;
    if (body.left < sizeof ieee)
        return false;
    if (array->item_size == 8 && bits == sign_and_implied_one &&
        !memcmp(body.next, ieee, sizeof ieee))
        array->kind = ITEMS_DOUBLES;
    return true;
}

bool h5_decode_type(h5_cursor body, h5_array *array) {
    uint64_t first = h5_take(&body, 1), bits = h5_take(&body, 3);
    uint64_t version = first >> 4, family = first & 15;
    array->kind = ITEMS_OTHER;
    array->item_size = h5_take(&body, 4);
    if (body.overrun || !array->item_size || !version || version > 5)
        return false;
    if (family == CLASS_STRING) {
        array->kind = ITEMS_TEXT;
        return version == 1 && (bits & ~(uint64_t)UTF8_BIT) <= 2;
    }
    if (family == CLASS_INTEGER)
        return version == 1 && decode_integer(body, bits, array);
    if (family == CLASS_FLOAT)
        return version == 1 && decode_float(body, bits, array);
    return family != CLASS_TIME && family <= LAST_CLASS;
}

bool h5_decode_space(h5_cursor body, h5_array *array) {
    enum { NULL_SPACE = 2 };
    uint64_t version = h5_take(&body, 1);
    array->rank = h5_take(&body, 1);
    uint64_t has_limits = h5_take(&body, 1), form = h5_take(&body, version == 1 ? 5 : 1);
    h5_cursor sizes = h5_take_part(&body, 8 * array->rank);
    array->count = version == 1 || form != NULL_SPACE;
    while (sizes.left) {
        array->width = h5_take(&sizes, 8);
        if (__builtin_mul_overflow(array->count, array->width, &array->count) ||
            (has_limits && h5_take(&body, 8) < array->width))
            return false;
    }
    return (version == 1 || version == 2) && has_limits <= 1 && !body.overrun;
}

bool h5_decode_fill(h5_cursor body) {
    uint64_t version = h5_take(&body, 1), when_allocated = h5_take(&body, 1);
    uint64_t when_filled = h5_take(&body, 1), is_defined = h5_take(&body, 1);
    h5_take_part(&body, is_defined ? h5_take(&body, 4) : 0);
    return version == 2 && when_allocated <= 3 && when_filled <= 2 && is_defined <= 1 &&
           !body.overrun;
}

static bool takes_bytes(const h5_array *array, uint64_t bytes) {
    return bytes % array->item_size == 0 && bytes / array->item_size == array->count;
}

bool h5_decode_layout(h5_cursor body, h5_array *array) {
    enum { COMPACT, CONTIGUOUS, CHUNKED };
    uint64_t version = h5_take(&body, 1), form = h5_take(&body, 1), bytes;
    array->address = H5_NOWHERE;
    if (version != 3 || form > CHUNKED)
        return false;
    if (form == CHUNKED) {
        array->chunked = h5_take(&body, 1) == array->rank + 1;
        h5_take_part(&body, 8 + 4 * array->rank);
        return array->chunked && h5_take(&body, 4) == array->item_size;
    }
    if (form == COMPACT) {
        bytes = h5_take(&body, 2);
        array->address = h5_take_part(&body, bytes).address;
    } else {
        array->address = h5_take(&body, 8);
        bytes = h5_take(&body, 8);
    }
    return !body.overrun && takes_bytes(array, bytes);
}

static h5_cursor take_padded(h5_cursor *from, size_t length, size_t multiple) {
    h5_cursor part = h5_take_part(from, length);
    h5_take_part(from, -length % multiple);
    return part;
}

bool h5_decode_attribute(h5_cursor body, const char **name, h5_array *array) {
    uint64_t version = h5_take(&body, 1), is_shared = h5_take(&body, 1);
    size_t name_size = h5_take(&body, 2), type_size = h5_take(&body, 2);
    size_t space_size = h5_take(&body, 2), multiple = version == 1 ? 8 : 1;
    uint64_t encoding = version == 3 ? h5_take(&body, 1) : 0;
    *name = (const char *)take_padded(&body, name_size, multiple).next;
    h5_cursor type = take_padded(&body, type_size, multiple);
    h5_cursor space = take_padded(&body, space_size, multiple);
    *array = (h5_array){.address = body.address};
    return !body.overrun && version >= 1 && version <= 3 && !is_shared && encoding <= 1 &&
           strnlen(*name, name_size) + 1 == name_size && h5_decode_type(type, array) &&
           h5_decode_space(space, array) && array->count <= body.left / array->item_size;
}
