/* The messages that describe a dataset or an attribute in HDF5's earliest file format. Each decoder
 * takes any bytes, and is false if they break the format. */
#ifndef SCCE_STORE_H5_MESSAGES_H
#define SCCE_STORE_H5_MESSAGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define H5_NOWHERE UINT64_MAX

/* Reading past the end gives zeros, and sets `overrun`. */
typedef struct {
    const unsigned char *next;
    size_t left;
    uint64_t address; /* of `next`, in the file */
    bool overrun;
} h5_cursor;

h5_cursor h5_take_part(h5_cursor *from, size_t length);

/* A little-endian number of at most eight bytes. */
uint64_t h5_take(h5_cursor *from, size_t length);

/* The types that results files have; words are 64-bit integers. */
typedef enum { ITEMS_OTHER, ITEMS_TEXT, ITEMS_INT32, ITEMS_WORDS, ITEMS_DOUBLES } item_kind;

typedef struct {
    item_kind kind;
    uint64_t item_size, count;
    uint64_t rank, width; /* the number of dimensions, and the last one */
    uint64_t address;     /* of the first item, or H5_NOWHERE */
    bool chunked;
} h5_array;

bool h5_decode_type(h5_cursor body, h5_array *array);
bool h5_decode_space(h5_cursor body, h5_array *array);
bool h5_decode_fill(h5_cursor body);

/* After the type and the space. */
bool h5_decode_layout(h5_cursor body, h5_array *array);
bool h5_decode_attribute(h5_cursor body, const char **name, h5_array *array);

#endif
