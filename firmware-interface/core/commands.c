/* The commands of sections 4 to 7. Each checks all of its request before it changes anything (1.6). */
#include "internal.h"

#include <math.h>
#include <string.h>

static tb_result reset(char *arguments)
{
    (void)arguments;
    tb_reset();
    tb.locked = tb.request_is_checked;
    return TB_OK;
}

static tb_result set_watchdog(char *arguments)
{
    int64_t time_ms;
    const tb_result result = tb_parse_integer(arguments, 100, 60000, &time_ms);
    if (result == TB_OK) {
        tb.watchdog_ms = (uint16_t)time_ms;
    }
    return result;
}

static tb_result set_mode(char *arguments)
{
    if (tb_equals(arguments, TB_TEXT("SLEEP"))) {
        tb_sleep();
        return TB_OK;
    }
    const tb_mode mode = tb_equals(arguments, TB_TEXT("TX")) ? TB_TX : TB_RX;
    if (mode == TB_RX && !tb_equals(arguments, TB_TEXT("RX"))) {
        return TB_SYNTAX;
    }
    if (tb.locked && !tb.request_is_checked) {
        return TB_LOCKED;
    }
    if (tb.plan.links == 0 || (tb.request_is_checked && tb.latched_flags != 0)) {
        return TB_STATE;
    }
    if (tb.plan.links > (mode == TB_TX ? tb.limits->tx_links : tb.limits->rx_links)) {
        return TB_RANGE;
    }
    if (mode == tb.mode) {
        return TB_OK;
    }
    tb_sleep();
    tb.mode = mode;
    return board_wake(mode, &tb.plan);
}

static tb_result set_plan(char *arguments)
{
    const tb_limits *limits = tb.limits;
    const uint16_t most_links = limits->tx_links > limits->rx_links ? limits->tx_links : limits->rx_links;
    char *items[4];
    int64_t first_hz, spacing_hz, bandwidth_hz, links;
    tb_result result;
    if (!tb_split(arguments, items, 4)) {
        return TB_SYNTAX;
    }
    if ((result = tb_parse_integer(items[0], limits->min_hz, limits->max_hz, &first_hz)) != TB_OK
        || (result = tb_parse_integer(items[1], 1, 1000000000, &spacing_hz)) != TB_OK
        || (result = tb_parse_integer(items[2], 1, spacing_hz, &bandwidth_hz)) != TB_OK
        || (result = tb_parse_integer(items[3], 1, most_links, &links)) != TB_OK) {
        return result;
    }
    if (tb.mode != TB_SLEEP) {
        return TB_STATE;
    }
    const tb_plan plan = {first_hz, (uint32_t)spacing_hz, (uint32_t)bandwidth_hz, (uint16_t)links};
    result = first_hz + (links - 1) * spacing_hz > limits->max_hz ? TB_RANGE : board_check_plan(&plan);
    if (result == TB_OK) {
        tb.plan = plan;
    }
    return result;
}

static tb_result set_trim(char *arguments)
{
    int64_t trim_hz;
    const tb_result result = tb_parse_integer(arguments, -1000000, 1000000, &trim_hz);
    if (result != TB_OK) {
        return result;
    }
    bool in_use = tb_flags() & FLAG_RADIATING;
    for (uint16_t link = 0; link < tb.plan.links; link++) {
        in_use |= tb.chains[link];
    }
    if (in_use) {
        return TB_STATE;
    }
    tb.trim_hz = (int32_t)trim_hz;
    return TB_OK;
}

static bool over_the_total(const tb_level *levels)
{
    float share = 0;
    for (uint16_t link = 0; link < tb.plan.links; link++) {
        if (levels[link] != TB_OFF) {
            share += powf(10, (float)(levels[link] - tb.limits->max_total - 1) / 1000);
        }
    }
    return share > 1;
}

static tb_result set_levels(char *arguments)
{
    const tb_limits *limits = tb.limits;
    char *items[TB_MAX_LINKS];
    tb_level levels[TB_MAX_LINKS];
    if (tb.mode != TB_TX) {
        return TB_STATE;
    }
    if (!tb_split(arguments, items, tb.plan.links)) {
        return TB_SYNTAX;
    }
    for (uint16_t link = 0; link < tb.plan.links; link++) {
        tb_level asked;
        if (tb_equals(items[link], TB_TEXT("OFF"))) {
            levels[link] = TB_OFF;
        } else if (!tb_parse_level(items[link], &asked)) {
            return TB_SYNTAX;
        } else if (asked < limits->min_level || asked > limits->max_level) {
            return TB_RANGE;
        } else {
            levels[link] = asked - (asked - limits->min_level) % limits->level_step;
        }
    }
    return limits->shared_amplifier && over_the_total(levels) ? TB_RANGE : board_transmit(levels);
}

static tb_result set_chains(char *arguments)
{
    if (tb.mode != TB_RX) {
        return TB_STATE;
    }
    if (strlen(arguments) != tb.plan.links || strspn(arguments, "01") != tb.plan.links) {
        return TB_SYNTAX;
    }
    for (uint16_t link = 0; link < tb.plan.links; link++) {
        tb.chains[link] = arguments[link] == '1';
    }
    tb.measuring = false;
    return board_listen(tb.chains);
}

static tb_result start_measurement(char *arguments)
{
    int64_t duration_ms;
    const tb_result result = tb.mode == TB_RX ? tb_parse_integer(arguments, 1, 60000, &duration_ms) : TB_STATE;
    if (result == TB_OK) {
        board_start_measurement((uint16_t)duration_ms);
        tb.measuring = true;
    }
    return result;
}

static tb_result fetch(char *arguments)
{
    (void)arguments;
    return tb.measuring ? board_measurement() : TB_STATE;
}

static tb_result transfer(char *arguments)
{
    char *items[3];
    uint32_t address, byte;
    int64_t read_count;
    uint8_t write_count = 0;
    if (!tb.limits->has_i2c) {
        return TB_UNKNOWN;
    }
    if (!tb_split(arguments, items, 3) || !tb_parse_hex(items[0], 2, &address) || items[0][2] != '\0') {
        return TB_SYNTAX;
    }
    for (const char *pair = items[1]; *pair != '\0'; pair += 2) {
        if (!tb_parse_hex(pair, 2, &byte)) {
            return TB_SYNTAX;
        }
        if (write_count == MOST_I2C_BYTES) {
            return TB_RANGE;
        }
        tb.i2c_bytes[write_count++] = (uint8_t)byte;
    }
    const tb_result result = tb_parse_integer(items[2], 0, MOST_I2C_BYTES, &read_count);
    if (result != TB_OK) {
        return result;
    }
    if (address < 0x08 || address > 0x77) {
        return TB_RANGE;
    }
    tb.i2c_read_count = (uint8_t)read_count;
    return board_i2c((uint8_t)address, tb.i2c_bytes, write_count, tb.i2c_read_count) ? TB_OK : TB_NACK;
}

enum { ARGUMENTS = 1, DESPITE_LOCK = 2, NEEDS_PLAN = 4 };

typedef struct {
    char word[11];
    uint8_t traits;
    tb_result (*act)(char *arguments);
    tb_answer answer;
} command;

static const TB_ROM command commands[] = {
    {"*IDN?", DESPITE_LOCK, NULL, tb_answer_identity},
    {"SYST:CAP?", DESPITE_LOCK, NULL, tb_answer_capabilities},
    {"*RST", DESPITE_LOCK, reset, tb_answer_ok},
    {"*STB?", DESPITE_LOCK, NULL, tb_answer_flags},
    {"SYST:WDOG", ARGUMENTS, set_watchdog, tb_answer_ok},
    {"SYST:WDOG?", 0, NULL, tb_answer_watchdog},
    {"MODE", ARGUMENTS | DESPITE_LOCK, set_mode, tb_answer_ok},
    {"MODE?", 0, NULL, tb_answer_mode},
    {"FREQ:PLAN", ARGUMENTS, set_plan, tb_answer_ok},
    {"FREQ:PLAN?", NEEDS_PLAN, NULL, tb_answer_plan},
    {"FREQ:TRIM", ARGUMENTS, set_trim, tb_answer_ok},
    {"FREQ:TRIM?", 0, NULL, tb_answer_trim},
    {"TX:POW", ARGUMENTS, set_levels, tb_answer_levels},
    {"TX:POW?", NEEDS_PLAN, NULL, tb_answer_levels},
    {"RX:CHAN", ARGUMENTS, set_chains, tb_answer_chains},
    {"RX:CHAN?", NEEDS_PLAN, NULL, tb_answer_chains},
    {"RX:INIT", ARGUMENTS, start_measurement, tb_answer_ok},
    {"RX:FETC?", 0, fetch, tb_answer_received},
    {"RX:NBW?", NEEDS_PLAN, NULL, tb_answer_noise_bandwidth},
    {"I2C:XFER", ARGUMENTS, transfer, tb_answer_i2c},
};

static tb_result carry_out(const TB_ROM command *found, char *arguments)
{
    if (tb.locked && !tb.request_is_checked && !(found->traits & DESPITE_LOCK)) {
        return TB_LOCKED;
    }
    if (*arguments != '\0' && !(found->traits & ARGUMENTS)) {
        return TB_SYNTAX;
    }
    if (tb.plan.links == 0 && found->traits & NEEDS_PLAN) {
        return TB_STATE;
    }
    const tb_result result = found->act ? found->act(arguments) : TB_OK;
    if (result == TB_FAULT) {
        tb_sleep();
    }
    return result;
}

tb_result tb_execute(char *request, tb_answer *answer)
{
    for (char *next = request; *next != '\0'; next++) {
        if (*next >= 'a' && *next <= 'z') {
            *next = (char)(*next - 'a' + 'A');
        }
    }
    char *word = tb_trim(request);
    char *arguments = word + strcspn(word, " ");
    if (*arguments != '\0') {
        *arguments++ = '\0';
    }
    for (uint8_t i = 0; i < sizeof commands / sizeof commands[0]; i++) {
        if (tb_equals(word, commands[i].word)) {
            *answer = commands[i].answer;
            return carry_out(&commands[i], tb_trim(arguments));
        }
    }
    return TB_UNKNOWN;
}
