#include "model/lexer.h"

#include "base/number.h"
#include "base/utf8.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static bool in_range(uint32_t code, uint32_t first, uint32_t last) {
    return code >= first && code <= last;
}

/* Latin, Greek and other alphabets, the micro sign, East Asian scripts and mathematical letters. */
static bool is_letter(uint32_t code) {
    if (code < 0x80) return isalpha((int)code) || code == '_';
    return code == 0xB5 || (in_range(code, 0xC0, 0x1FFF) && code != 0xD7 && code != 0xF7) ||
           in_range(code, 0x3040, 0xD7FF) || in_range(code, 0x1D400, 0x1D7CB);
}

static bool is_digit_or_subscript(uint32_t code) {
    return in_range(code, '0', '9') || in_range(code, 0x2080, 0x2089) ||
           in_range(code, 0x2090, 0x209C);
}

size_t lexer_name_length(const char *text) {
    const char *end = text;
    while (is_letter(utf8_code(end)) || (end > text && is_digit_or_subscript(utf8_code(end))))
        end += utf8_width(end);
    return (size_t)(end - text);
}

/* Includes the signs that come from a PDF. Gives 0 for anything else. */
static int operator_at(const char *text) {
    if (number_minus(text)) return '-';
    switch (utf8_code(text)) {
    case 0xD7:   /* times */
    case 0xB7:   /* middle dot */
    case 0x2217: /* asterisk operator */
    case 0x2219: /* bullet operator */
    case 0x22C5: /* dot operator */ return '*';
    case 0xF7:   /* division sign */
    case 0x2044: /* fraction slash */
    case 0x2215: /* division slash */ return '/';
    default: return strchr("+*/^(),", *text) ? *text : 0;
    }
}

static bool read_number(const Yaml *text, bool in_arguments, Token *token, Error *error) {
    const char *at = text->text + token->start, *after = at + strspn(at, "0123456789");
    const bool has_comma = !in_arguments && after[0] == ',' && isdigit((unsigned char)after[1]);
    token->kind = TOKEN_NUMBER;
    token->end = token->start + number_scan(at, has_comma ? ',' : '.', &token->number);
    if (has_comma && number_could_be_thousands(at, ','))
        return error_at(error, yaml_place(text, token->start),
                        "this comma could mark decimals or thousands; write a point, or nothing");
    if (token->end == token->start || !isfinite(token->number))
        return error_at(error, yaml_place(text, token->start), "this number is too large");
    return true;
}

bool lexer_read(const Yaml *text, size_t offset, bool in_arguments, Token *token, Error *error) {
    while (isspace((unsigned char)text->text[offset])) offset++;
    const char *at = text->text + offset;
    *token = (Token){TOKEN_END, offset, offset, 0};
    if (!*at) return true;
    if (isdigit((unsigned char)at[*at == '.']))
        return read_number(text, in_arguments, token, error);
    const size_t name_length = lexer_name_length(at);
    const bool is_double_star = at[0] == '*' && at[1] == '*';
    token->kind = name_length ? TOKEN_NAME : is_double_star ? '^' : operator_at(at);
    token->end += name_length ? name_length : is_double_star ? 2 : utf8_width(at);
    if (token->kind) return true;
    return error_at(error, yaml_place(text, offset), "'%.*s' has no meaning in an expression%s",
                    (int)utf8_width(at), at, strchr("[]{}", *at) ? "; use round brackets" : "");
}
