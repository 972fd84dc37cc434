/* One module for each link: asleep, in standby while its link is off, or sending or receiving a carrier. */
#include "drivers.h"
#include "sx1276.h"

#include <avr/wdt.h>

#if MIN_HZ > MAX_HZ || !((MIN_HZ >= 137000000 && MAX_HZ <= 175000000) || (MIN_HZ >= 410000000 && MAX_HZ <= 525000000) \
    || (MIN_HZ >= 862000000 && MAX_HZ <= 1020000000))
#error "MIN_HZ and MAX_HZ must lie in one band of the SX1276: 137 to 175, 410 to 525, or 862 to 1020 MHz."
#endif

enum { BAND = MAX_HZ <= 525000000 ? SX_LOW_BAND : 0, CALIBRATION_PATIENCE_MS = 25 };

/* What each module was last told. */
static struct {
    bool present;
    uint8_t mode, pa_config;
} modules[TB_MAX_LINKS];

static uint8_t links;

static void enter(uint8_t module, uint8_t mode)
{
    modules[module].mode = mode;
    sx_write(module, SX_OP_MODE, BAND | mode);
}

static bool write_verified(uint8_t module, uint8_t address, uint8_t value)
{
    sx_write(module, address, value);
    return sx_read(module, address) == value;
}

/* The step is 32 MHz / 2^19, which is 15625 / 256 Hz. The chip takes the frequency up when it next leaves standby. */
static bool tune(uint8_t module, uint32_t hz)
{
    const uint32_t steps = hz / 15625 * 256 + (hz % 15625 * 256 + 15625 / 2) / 15625;
    return write_verified(module, SX_FREQUENCY_MSB, (uint8_t)(steps >> 16))
        && write_verified(module, SX_FREQUENCY_MSB + 1, (uint8_t)(steps >> 8))
        && write_verified(module, SX_FREQUENCY_MSB + 2, (uint8_t)steps);
}

static bool configure(uint8_t module)
{
    /* No automatic recalibration and no AGC: either would move the receiver's scale or its noise between two measurements. */
    sx_write(module, SX_IMAGE_CAL, 0);
    sx_write(module, SX_RX_CONFIG, 0);
    /* Not read back: this register gives the gain in use, which need not be the one written until the chip receives. */
    sx_write(module, SX_LNA, SX_LNA_G4);
    return sx_read(module, SX_VERSION) == SX_VERSION_1276
        && sx_read(module, SX_RX_CONFIG) == 0
        /* A carrier is FSK in continuous mode with no deviation. */
        && write_verified(module, SX_PACKET_CONFIG_2, 0)
        && write_verified(module, SX_DEVIATION_MSB, 0)
        && write_verified(module, SX_DEVIATION_LSB, 0)
        && write_verified(module, SX_CURRENT_LIMIT, SX_LIMIT_120_MA);
}

static bool as_told(uint8_t module)
{
    const uint8_t told = modules[module].mode;
    /* A receiver may go on reading as mode 4, the step before it. */
    const uint8_t mode = sx_read(module, SX_OP_MODE) | (told == SX_RECEIVE ? 1 : 0);
    /* The current limit is never its default, so it shows a reset in any mode. */
    return mode == (BAND | told) && sx_read(module, SX_CURRENT_LIMIT) == SX_LIMIT_120_MA
        && (told != SX_TRANSMIT || sx_read(module, SX_PA_CONFIG) == modules[module].pa_config)
        && (told <= SX_STANDBY || sx_read(module, SX_IRQ_FLAGS_1) & SX_PLL_LOCKED);
}

static tb_result failed(uint8_t module)
{
    return tb_refuse(TB_FAULT, TB_TEXT("check the supply and wiring of the SX1276 on link "), module);
}

/* The synthesiser, the amplifier's ramp and the receiver all start well within a millisecond. */
static tb_result settle(void)
{
    clock_wait_ms(1);
    for (uint8_t link = 0; link < links; link++) {
        if (!as_told(link)) {
            return failed(link);
        }
    }
    return TB_OK;
}

void board_reset(void)
{
    sx_reset_all();
    for (uint8_t module = 0; module < TB_MAX_LINKS; module++) {
        modules[module].present = configure(module);
        enter(module, SX_SLEEP);
    }
}

bool board_intact(void)
{
    for (uint8_t module = 0; module < TB_MAX_LINKS; module++) {
        if (modules[module].present && !as_told(module)) {
            return false;
        }
    }
    return true;
}

void board_sleep(void)
{
    meter_stop();
    for (uint8_t module = 0; module < TB_MAX_LINKS; module++) {
        enter(module, SX_SLEEP);
    }
    /* The reset line stops a module that SPI no longer reaches. */
    if (!board_intact()) {
        board_reset();
    }
}

/* The chip's own calibration is at 434 MHz, and its RSSI is only right in the band where it was calibrated (4.2.3.8). */
static tb_result prepare_receivers(const tb_plan *plan)
{
    const uint8_t bandwidth = filter_register(plan), smoothing = filter_smoothing(plan);
    for (uint8_t link = 0; link < links; link++) {
        if (!write_verified(link, SX_RX_BANDWIDTH, bandwidth) || !write_verified(link, SX_RSSI_CONFIG, smoothing)
            || !write_verified(link, SX_PA_CONFIG, 0) || !tune(link, (uint32_t)tb_link_hz(link))) {
            return failed(link);
        }
        sx_write(link, SX_IMAGE_CAL, SX_IMAGE_CAL_START);
    }
    const uint32_t started_ms = board_now_ms();
    for (uint8_t link = 0; link < links; link++) {
        while (sx_read(link, SX_IMAGE_CAL) & SX_IMAGE_CAL_RUNNING) {
            if (board_now_ms() - started_ms > CALIBRATION_PATIENCE_MS) {
                return failed(link);
            }
            clock_wait_ms(0);
        }
    }
    return TB_OK;
}

tb_result board_wake(tb_mode mode, const tb_plan *plan)
{
    links = (uint8_t)plan->links;
    for (uint8_t link = 0; link < links; link++) {
        if (!modules[link].present) {
            return failed(link);
        }
        enter(link, SX_STANDBY);
    }
    const tb_result result = settle();
    return result == TB_OK && mode == TB_RX ? prepare_receivers(plan) : result;
}

tb_result board_transmit(const tb_level *levels)
{
    for (uint8_t link = 0; link < links; link++) {
        if (levels[link] == board_level(link)) {
            continue;
        }
        /* Level and frequency are read back before the carrier starts, so that a bit lost on the bus is never radiated (3.4). */
        enter(link, SX_STANDBY);
        if (levels[link] != TB_OFF) {
            modules[link].pa_config = SX_PA_BOOST | (uint8_t)(levels[link] / 100 - SX_MIN_DBM);
            if (!write_verified(link, SX_PA_CONFIG, modules[link].pa_config) || !tune(link, (uint32_t)tb_link_hz(link))) {
                return failed(link);
            }
            enter(link, SX_TRANSMIT);
        }
    }
    return settle();
}

tb_level board_level(uint16_t link)
{
    return (sx_read((uint8_t)link, SX_OP_MODE) & SX_MODE_MASK) == SX_TRANSMIT
        ? 100 * (SX_MIN_DBM + (sx_read((uint8_t)link, SX_PA_CONFIG) & 0x0F))
        : TB_OFF;
}

tb_result board_listen(const bool *chains)
{
    meter_stop();
    for (uint8_t link = 0; link < links; link++) {
        if (chains[link] != radios_listening(link)) {
            if (chains[link] && !tune(link, (uint32_t)tb_link_hz(link))) {
                return failed(link);
            }
            enter(link, chains[link] ? SX_RECEIVE : SX_STANDBY);
        }
    }
    return settle();
}

bool radios_listening(uint8_t link)
{
    return modules[link].mode == SX_RECEIVE;
}

/* Up to the last module that answers. A gap before it is reported when its link is woken. */
uint8_t radios_count(void)
{
    uint8_t count = TB_MAX_LINKS;
    while (count > 0 && !modules[count - 1].present) {
        count--;
    }
    return count;
}

/* The least smoothed RSSI of an empty channel wanders by several decibels, which is a few random bits a reading. */
uint32_t radios_gather_noise(void)
{
    const uint8_t module = radios_count() - 1;
    uint32_t noise = 0;
    sx_write(module, SX_RSSI_CONFIG, 0);
    tune(module, MIN_HZ);
    enter(module, SX_RECEIVE);
    for (uint8_t reading = 0; reading < 64; reading++) {
        clock_wait_ms(0);
        noise = tb_crc(noise, sx_read(module, SX_RSSI));
        wdt_reset();
    }
    enter(module, SX_SLEEP);
    return noise;
}
