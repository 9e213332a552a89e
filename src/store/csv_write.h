/* Cells of CSV that any reader, and any spreadsheet, takes for what they are. */
#pragma once

#include <stdio.h>

/* Quotes the text if need be. Text that a spreadsheet would run as a formula gets a leading '. */
void csv_write_text(FILE *out, const char *text);

enum { CSV_NUMBER_BYTES = 32 };

/* Writes short text that reads back as the same double, or nothing for NaN, and returns its end. It
 * is not terminated. Many times quicker than number_format for sizes from 1e-14 to 1e15. */
char *csv_format_number(char *out, double value);
