/* Start-up and the main loop. The processor sleeps between the 1 ms ticks and the UART's bytes. */
#include "drivers.h"
#include "sx1276.h"

#include <avr/interrupt.h>
#include <avr/sleep.h>
#include <avr/wdt.h>

enum { POLL_EVERY_MS = 10 };

static tb_limits limits = {
    .min_hz = MIN_HZ,
    .max_hz = MAX_HZ,
    .min_level = SX_MIN_DBM * 100,
    .max_level = SX_MAX_DBM * 100,
    .level_step = 100,
    .busy_ms = 30,
    .has_i2c = true,
};

/* Runs ahead of main and of the C start-up. The radios keep their state when only the processor is reset, so stop them first. */
__attribute__((naked, used, section(".init3"))) static void silence_the_radios(void)
{
    RESET_DDR |= RESET_MASK;
    MCUSR = 0;
    wdt_enable(WDTO_120MS);
}

static void sleep_unless_work_waits(uint8_t tick)
{
    cli();
    if (!uart_has_byte() && (uint8_t)board_now_ms() == tick) {
        /* The instruction after SEI runs before any interrupt, so no wake-up is missed. */
        sei();
        sleep_cpu();
    }
    sei();
}

int main(void)
{
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_enable();
    clock_start();
    uart_start();
    i2c_start();
    sx_start();
    sei();

    tb_start(&limits);
    /* With no module at all it still offers one link, so that waking it can say what is missing. */
    limits.tx_links = limits.rx_links = radios_count() > 0 ? radios_count() : 1;
    identity_start();

    uint8_t tick = 0, polled_at = 0;
    for (;;) {
        const uint8_t now = (uint8_t)board_now_ms();
        if (now != tick) {
            tick = now;
            meter_sample();
        }
        if ((uint8_t)(now - polled_at) >= POLL_EVERY_MS) {
            polled_at = now;
            tb_poll();
            /* Only here: the hardware's watchdog then bites whenever the protocol's is not being served, or the clock stops. */
            wdt_reset();
        }
        /* One byte a turn, so that no flood of input holds up the watchdog. */
        if (uart_has_byte()) {
            tb_receive(uart_take());
        } else {
            sleep_unless_work_waits(tick);
        }
    }
}
