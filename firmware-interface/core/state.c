/* The front-end's state, and what changes it unasked: restarts and the watchdog (section 3). */
#include "internal.h"

#include <string.h>

enum { DEFAULT_WATCHDOG_MS = 800 };

tb_state tb;

uint8_t tb_flags(void)
{
    for (uint16_t link = 0; tb.mode == TB_TX && link < tb.plan.links; link++) {
        if (board_level(link) != TB_OFF) {
            return tb.latched_flags | FLAG_RADIATING;
        }
    }
    return tb.latched_flags;
}

void tb_sleep(void)
{
    board_sleep();
    tb.mode = TB_SLEEP;
    tb.measuring = false;
    memset(tb.chains, 0, sizeof tb.chains);
}

void tb_reset(void)
{
    board_reset();
    tb_sleep();
    tb.plan.links = 0;
    tb.trim_hz = 0;
    tb.watchdog_ms = DEFAULT_WATCHDOG_MS;
    tb.latched_flags = 0;
}

static void restart(void)
{
    tb_reset();
    tb.latched_flags = FLAG_RESTARTED;
    tb.locked = false;
}

void tb_start(const tb_limits *limits)
{
    tb.limits = limits;
    restart();
}

void tb_poll(void)
{
    if (!board_intact()) {
        restart();
    } else if (tb.mode != TB_SLEEP && board_now_ms() - tb.fed_at_ms >= tb.watchdog_ms) {
        tb_sleep();
        tb.latched_flags |= FLAG_WATCHDOG;
    }
}

int64_t tb_link_hz(uint16_t link)
{
    return tb.plan.first_hz + (int64_t)link * tb.plan.spacing_hz + tb.trim_hz;
}
