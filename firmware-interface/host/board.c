/* The smallest port, less board_send. It stops the program if the core breaks a promise of board.h. */
#include "example.h"

#include <string.h>

example_board example = {
    .limits = {
        .tx_links = 3,
        .rx_links = 3,
        .min_hz = 137000000,
        .max_hz = 1020000000,
        .min_level = 200,
        .max_level = 1700,
        .level_step = 100,
        .has_i2c = true,
    },
};

static example_radio *const radio = &example.radio;

static tb_result outcome(void)
{
    return example.failing ? tb_refuse(TB_FAULT, TB_TEXT("on purpose, at link "), 0) : TB_OK;
}

void example_wait(uint32_t duration_ms)
{
    while (duration_ms > 0) {
        const uint32_t step_ms = duration_ms < 50 ? duration_ms : 50;
        example.now_ms += step_ms;
        duration_ms -= step_ms;
        tb_poll();
    }
}

uint32_t board_now_ms(void)
{
    return example.now_ms;
}

const char *board_identity(void)
{
    return "Example,Radio,0001,1.0";
}

void board_reset(void)
{
    example.browned_out = false;
    board_sleep();
}

bool board_intact(void)
{
    return !example.browned_out;
}

void board_sleep(void)
{
    memset(radio, 0, sizeof *radio);
    for (int link = 0; link < TB_MAX_LINKS; link++) {
        radio->levels[link] = TB_OFF;
    }
}

tb_result board_check_plan(const tb_plan *plan)
{
    REQUIRE(radio->mode == TB_SLEEP && plan->links >= 1 && plan->links <= TB_MAX_LINKS);
    return TB_OK;
}

uint32_t board_noise_bandwidth_hz(const tb_plan *plan)
{
    REQUIRE(plan->links > 0);
    return 2600;
}

tb_result board_wake(tb_mode mode, const tb_plan *plan)
{
    REQUIRE(radio->mode == TB_SLEEP && plan->links >= 1);
    REQUIRE(plan->links <= (mode == TB_TX ? example.limits.tx_links : example.limits.rx_links));
    radio->mode = mode;
    radio->links = plan->links;
    return outcome();
}

tb_result board_transmit(const tb_level *levels)
{
    const tb_limits *limits = &example.limits;
    REQUIRE(radio->mode == TB_TX);
    for (uint16_t link = 0; link < radio->links; link++) {
        const tb_level level = radio->levels[link] = levels[link];
        REQUIRE(level == TB_OFF || (level >= limits->min_level && level <= limits->max_level));
        REQUIRE(level == TB_OFF || (level - limits->min_level) % limits->level_step == 0);
        radio->link_hz[link] = tb_link_hz(link);
        REQUIRE(radio->link_hz[link] >= limits->min_hz - 1000000 && radio->link_hz[link] <= limits->max_hz + 1000000);
    }
    return outcome();
}

tb_level board_level(uint16_t link)
{
    REQUIRE(link < radio->links);
    return radio->levels[link];
}

tb_result board_listen(const bool *chains)
{
    REQUIRE(radio->mode == TB_RX);
    memcpy(radio->chains, chains, radio->links * sizeof *chains);
    radio->measured_for_ms = 0;
    return outcome();
}

void board_start_measurement(uint16_t duration_ms)
{
    REQUIRE(radio->mode == TB_RX && duration_ms > 0);
    radio->measured_from_ms = example.now_ms;
    radio->measured_for_ms = duration_ms;
}

tb_result board_measurement(void)
{
    REQUIRE(radio->measured_for_ms > 0);
    return example.now_ms - radio->measured_from_ms < radio->measured_for_ms ? TB_BUSY : TB_OK;
}

tb_level board_received(uint16_t link)
{
    REQUIRE(board_measurement() == TB_OK && radio->chains[link]);
    return link == 0 ? -9000 : link == 2 ? TB_SATURATED : -12000;
}

bool board_i2c(uint8_t address, uint8_t *bytes, uint8_t write_count, uint8_t read_count)
{
    REQUIRE(address >= 0x08 && address <= 0x77 && write_count <= 8 && read_count <= 8);
    for (uint8_t i = 0; i < read_count; i++) {
        bytes[i] = i % 2 == 0 ? 0x39 : 0x9F;
    }
    return address == 0x40;
}
