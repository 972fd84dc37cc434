/* What the core's files share. A port does not include it. */
#ifndef INTERNAL_H
#define INTERNAL_H

#include "board.h"

enum { FLAG_RESTARTED = 1, FLAG_WATCHDOG = 2, FLAG_RADIATING = 4 };
enum { MOST_I2C_BYTES = 8 };

typedef struct {
    const tb_limits *limits;
    tb_mode mode;
    uint8_t latched_flags;
    bool locked;
    bool request_is_checked;
    uint16_t watchdog_ms;
    uint32_t fed_at_ms;
    tb_plan plan; /* No links means no plan. */
    int32_t trim_hz;
    bool chains[TB_MAX_LINKS];
    bool measuring;
    uint8_t i2c_bytes[MOST_I2C_BYTES];
    uint8_t i2c_read_count;
} tb_state;

extern tb_state tb;

/* state.c */
uint8_t tb_flags(void);
void tb_sleep(void);
void tb_reset(void);

/* commands.c. A command acts before it answers, because a checked reply starts with the flags that the action leaves. */
typedef void (*tb_answer)(void);
tb_result tb_execute(char *request, tb_answer *answer);

/* answers.c */
void tb_answer_ok(void);
void tb_answer_identity(void);
void tb_answer_capabilities(void);
void tb_answer_flags(void);
void tb_answer_watchdog(void);
void tb_answer_mode(void);
void tb_answer_plan(void);
void tb_answer_trim(void);
void tb_answer_levels(void);
void tb_answer_chains(void);
void tb_answer_received(void);
void tb_answer_noise_bandwidth(void);
void tb_answer_i2c(void);

/* parse.c. Requests are in upper case by now, and are cut up in place. */
char *tb_trim(char *text);
bool tb_equals(const char *text, const TB_ROM char *word);
bool tb_split(char *arguments, char **items, uint16_t count);
tb_result tb_parse_integer(const char *text, int64_t min, int64_t max, int64_t *value);
bool tb_parse_level(const char *text, tb_level *level);
bool tb_parse_hex(const char *text, uint8_t digits, uint32_t *value);

/* reply.c */
void tb_begin_reply(void);
void tb_end_reply(bool checked);
void tb_put(char byte);
void tb_put_text(const TB_ROM char *text);
void tb_put_integer(int64_t value);
void tb_put_level(tb_level level);
void tb_put_hex(uint32_t value, uint8_t digits);
void tb_put_error(tb_result code);

#endif
