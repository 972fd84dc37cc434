/*
 * Feeds the core seeded, mutated requests, with time, faults and brown-outs between them. Many are wrapped after their mutation,
 * or they would die at the CRC. Beside what the sanitizers find, every reply is held to the protocol's promises.
 */
#include "example.h"
#include "internal.h"

#include <string.h>

enum { MOST_BYTES = 300 };

typedef struct {
    char bytes[MOST_BYTES + 32];
    size_t length;
} text;

static const char *const seeds[] = {
    "*IDN?", "SYST:CAP?", "*STB?", "*RST", "SYST:WDOG 100", "SYST:WDOG 60000", "SYST:WDOG?", "MODE SLEEP", "MODE TX", "mode tx",
    "MODE RX", "MODE?", "FREQ:PLAN 868100000,100000,15000,3", "FREQ:PLAN 1020000000, 1, 1, 1", "FREQ:PLAN?", "FREQ:TRIM -1000000",
    "FREQ:TRIM?", "TX:POW 10.7,OFF,2", "TX:POW 17.00,+17,16.99", "TX:POW 3", "TX:POW OFF,off,OFF", "TX:POW?", "RX:CHAN 101",
    "RX:CHAN 1", "RX:CHAN?", "RX:INIT 1", "RX:INIT 60000", "RX:FETC?", "RX:NBW?", "I2C:XFER 40,00,2", "I2C:XFER 08,,0",
    "I2C:XFER 40,0001020304050607,8", "RX:PATH CABLE",
};

static const char *const fragments[] = {
    ",", " ", "#", "@", ".", "-", "+", "0", "1", "9", "FF", "OFF", "?", "99999999999", "-99999999999", "999.99", "4294967297",
    "65539", ",,,,,,,,", "                                        ",
};

static uint64_t random_state;
static text reply;
static unsigned long outcomes[TB_SPOILED + 1], radiating_lines;

static size_t below(size_t limit)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(random_state >> 33) % limit;
}

#define ONE_OF(list) list[below(sizeof list / sizeof *list)]

void board_send(char byte)
{
    REQUIRE(reply.length < MOST_BYTES && (byte == '\n' || (byte >= ' ' && byte <= '~')));
    reply.bytes[reply.length++] = byte;
    reply.bytes[reply.length] = '\0';
}

static unsigned long crc_of(const char *bytes, size_t length)
{
    uint32_t crc = 0;
    while (length-- > 0) {
        crc = tb_crc(crc, (uint8_t)*bytes++);
    }
    return crc;
}

static void splice(text *line, size_t at, size_t removed, const char *added, size_t count)
{
    if (line->length - removed + count <= MOST_BYTES) {
        memmove(line->bytes + at + count, line->bytes + at + removed, line->length - at - removed);
        memcpy(line->bytes + at, added, count);
        line->length += count - removed;
    }
}

static void mutate(text *line)
{
    const size_t at = below(line->length + 1), rest = line->length - at;
    const char *added = below(4) == 0 ? ONE_OF(seeds) : ONE_OF(fragments);
    const char byte = (char)(below(2) ? below(256) : ' ' + below(95));
    switch (below(4)) {
    case 0:
        splice(line, at, below(rest + 1), "", 0);
        break;
    case 1:
        splice(line, at, rest > 0, byte == '\r' || byte == '\n' ? "" : &byte, 1);
        break;
    default:
        splice(line, at, below(2) ? 0 : below(rest + 1), added, strlen(added));
    }
}

static void wrap(text *line)
{
    char part[16];
    splice(line, 0, 0, part, (size_t)sprintf(part, "@%04X ", (unsigned)below(0x10000)));
    splice(line, line->length, 0, part, (size_t)sprintf(part, "#%08lX", crc_of(line->bytes, line->length)));
}

static bool same_settings(const tb_state *before)
{
    return before->mode == tb.mode && before->latched_flags == tb.latched_flags && before->watchdog_ms == tb.watchdog_ms
        && before->trim_hz == tb.trim_hz && before->measuring == tb.measuring && before->plan.links == tb.plan.links
        && before->plan.first_hz == tb.plan.first_hz && memcmp(before->chains, tb.chains, sizeof tb.chains) == 0;
}

/* Reads the request with the C library, which shares nothing with the core's parser. */
static void require_no_level_above_the_request(const text *line)
{
    const char *item = strpbrk(line->bytes, "Ww") + 1;
    for (uint16_t link = 0; link < example.radio.links; link++, item += strcspn(item, ",") + 1) {
        REQUIRE(example.radio.levels[link] == TB_OFF || example.radio.levels[link] <= 100 * strtod(item, NULL) + 1e-6);
    }
}

static void exchange(text *line)
{
    const tb_state before = tb;
    example_radio radio_before;
    memcpy(&radio_before, &example.radio, sizeof radio_before);
    line->bytes[line->length] = '\0';
    reply.length = 0;
    for (size_t i = 0; i < line->length; i++) {
        tb_receive((uint8_t)line->bytes[i]);
    }
    REQUIRE(reply.length == 0);
    tb_receive(below(2) ? '\n' : '\r');
    if (line->length == 0) {
        REQUIRE(reply.length == 0);
        return;
    }

    REQUIRE(reply.length > 1 && strchr(reply.bytes, '\n') == reply.bytes + reply.length - 1);
    const bool checked = reply.bytes[0] == '=';
    if (checked) {
        REQUIRE(strtoul(line->bytes + line->length - 8, NULL, 16) == crc_of(line->bytes, line->length - 9));
        REQUIRE(strtoul(reply.bytes + reply.length - 9, NULL, 16) == crc_of(reply.bytes, reply.length - 10));
        REQUIRE(memcmp(reply.bytes + 1, line->bytes + 1, 5) == 0);
    }
    const char *body = reply.bytes + (checked ? 8 : 0);
    const long code = strncmp(body, "ERR ", 4) == 0 ? strtol(body + 4, NULL, 10) : TB_OK;
    outcomes[code]++;
    radiating_lines += (tb_flags() & FLAG_RADIATING) != 0;
    REQUIRE((line->length > TB_LINE_BYTES) == (code == TB_LENGTH));
    REQUIRE(example.radio.mode == tb.mode);
    if (code == TB_FAULT) {
        REQUIRE(tb.mode == TB_SLEEP);
    } else if (code != TB_OK) {
        REQUIRE(same_settings(&before) && memcmp(&radio_before, &example.radio, sizeof radio_before) == 0);
    } else if (tb.mode == TB_TX && memcmp(radio_before.levels, example.radio.levels, sizeof radio_before.levels) != 0) {
        REQUIRE(checked || !before.locked);
        require_no_level_above_the_request(line);
    }
}

static void send_one(const char *request, size_t mutations, bool wrapped)
{
    text line = {.length = 0};
    splice(&line, 0, 0, request, strlen(request));
    while (mutations-- > 0) {
        mutate(&line);
    }
    if (wrapped) {
        wrap(&line);
        if (below(16) == 0) {
            mutate(&line);
        }
    }
    exchange(&line);
}

/* Random lines alone would seldom get a front-end awake. */
static void start_afresh(bool wrapped)
{
    example.limits.tx_links = (uint16_t)(below(8) ? 3 : below(3));
    example.limits.shared_amplifier = example.limits.relative_scale = below(2);
    example.limits.max_total = 1800;
    example.limits.level_step = below(2) ? 100 : 25;
    example.limits.busy_ms = (uint16_t)below(2);
    example.limits.has_i2c = below(8);
    example.now_ms = UINT32_MAX - (uint32_t)below(2000);
    tb_start(&example.limits);
    send_one("*RST", 0, wrapped);
    send_one("FREQ:PLAN 868100000,100000,15000,3", 0, wrapped);
    send_one(below(2) ? "MODE TX" : "MODE RX", 0, wrapped);
}

int main(int count, char **arguments)
{
    if (count != 3) {
        fputs("usage: fuzz SEED LINES\n", stderr);
        return 2;
    }
    random_state = strtoull(arguments[1], NULL, 10);
    const unsigned long lines = strtoul(arguments[2], NULL, 10);
    bool wrapped = false;
    for (unsigned long i = 0; i < lines; i++) {
        if (i % 50 == 0) {
            start_afresh(wrapped = below(3));
        }
        example.failing = below(50) == 0;
        send_one(ONE_OF(seeds), below(2) ? 0 : 1 + below(4), wrapped && below(10));
        example.browned_out = below(500) == 0;
        example_wait(1 + (uint32_t)below(below(40) ? 5 : 1000));
        REQUIRE(example.radio.mode == TB_SLEEP || example.now_ms - tb.fed_at_ms < tb.watchdog_ms);
    }

    printf("%lu lines, %lu of them while radiating. Replies by code, from OK:", lines, radiating_lines);
    for (int code = TB_OK; code <= TB_FAULT; code++) {
        printf(" %lu", outcomes[code]);
        /* A run that never got this far would prove nothing. */
        REQUIRE(lines < 100000 || (outcomes[code] > 0 && radiating_lines > 0));
    }
    puts("");
    return 0;
}
