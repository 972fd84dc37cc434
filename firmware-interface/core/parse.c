/* Words, lists and numbers (1.4 and 1.5). */
#include "internal.h"

#include <string.h>

char *tb_trim(char *text)
{
    while (*text == ' ') {
        text++;
    }
    for (char *end = text + strlen(text); end > text && end[-1] == ' '; end--) {
        end[-1] = '\0';
    }
    return text;
}

bool tb_equals(const char *text, const TB_ROM char *word)
{
    for (; *text == *word; text++, word++) {
        if (*text == '\0') {
            return true;
        }
    }
    return false;
}

/* False unless there are exactly `count` items. */
bool tb_split(char *arguments, char **items, uint16_t count)
{
    for (uint16_t i = 0; i < count; i++) {
        char *comma = strchr(arguments, ',');
        if ((comma == NULL) != (i == count - 1)) {
            return false;
        }
        if (comma) {
            *comma = '\0';
        }
        items[i] = tb_trim(arguments);
        if (comma) {
            arguments = comma + 1;
        }
    }
    return true;
}

static bool take_minus(const char **text)
{
    const bool minus = **text == '-';
    if (minus || **text == '+') {
        ++*text;
    }
    return minus;
}

/* Takes at most `most` digits, and returns how many there were. */
static uint8_t take_digits(const char **text, uint8_t most, int64_t *value)
{
    uint8_t count = 0;
    for (*value = 0; count < most && **text >= '0' && **text <= '9'; count++) {
        *value = *value * 10 + (*(*text)++ - '0');
    }
    return count;
}

tb_result tb_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value)
{
    const bool minus = take_minus(&text);
    if (take_digits(&text, 11, value) == 0 || *text != '\0') {
        return TB_SYNTAX;
    }
    if (minus) {
        *value = -*value;
    }
    return *value < min || *value > max ? TB_RANGE : TB_OK;
}

bool tb_parse_level(const char *text, tb_level *level)
{
    int64_t whole, part = 0;
    uint8_t decimals = 2;
    const bool minus = take_minus(&text);
    if (take_digits(&text, 3, &whole) == 0) {
        return false;
    }
    if (*text == '.') {
        text++;
        decimals = take_digits(&text, 2, &part);
    }
    const tb_level size = (tb_level)whole * 100 + (tb_level)part * (decimals == 1 ? 10 : 1);
    *level = minus ? -size : size;
    return decimals > 0 && *text == '\0';
}

bool tb_parse_hex(const char *text, uint8_t digits, uint32_t *value)
{
    for (*value = 0; digits > 0; digits--, text++) {
        if (*text >= '0' && *text <= '9') {
            *value = *value << 4 | (uint8_t)(*text - '0');
        } else if (*text >= 'A' && *text <= 'F') {
            *value = *value << 4 | (uint8_t)(*text - 'A' + 10);
        } else {
            return false;
        }
    }
    return true;
}
