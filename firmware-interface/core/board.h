/* What a port supplies. The core has checked every call against the protocol's states and the board's limits. */
#ifndef BOARD_H
#define BOARD_H

#include "testbed.h"

/* Milliseconds from any origin. It may wrap. */
uint32_t board_now_ms(void);

/* It may wait for the line, but never for the other end. */
void board_send(char byte);

/* The reply to *IDN? (4.1). */
const char *board_identity(void);

/* Brings the radios from any state at all to sleep. */
void board_reset(void);

/* False if a radio is no longer as it was set, as after a brown-out. The core then restarts, with flag 1. */
bool board_intact(void);

/* Switches everything off. It cannot fail. */
void board_sleep(void);

/* TB_OK, or TB_RANGE for a plan that the radios cannot make. It changes nothing. */
tb_result board_check_plan(const tb_plan *plan);

uint32_t board_noise_bandwidth_hz(const tb_plan *plan);

/* The next three return once they have taken effect, with TB_OK or TB_FAULT. After a fault the core calls board_sleep. */

/* From sleep, with every link and chain off. */
tb_result board_wake(tb_mode mode, const tb_plan *plan);

/* One of the board's levels, or TB_OFF, for each link of the plan. */
tb_result board_transmit(const tb_level *levels);

tb_result board_listen(const bool *chains);

/* What a link is sending, or TB_OFF: from the hardware, if it can tell. */
tb_level board_level(uint16_t link);

void board_start_measurement(uint16_t duration_ms);

/* TB_BUSY, and then TB_OK or TB_SPOILED. */
tb_result board_measurement(void);

/* A chain's mean power in the measurement, or TB_SATURATED. */
tb_level board_received(uint16_t link);

/* Writes from `bytes`, then reads into it (7.1). False for no acknowledgement, or after at most 40 ms of a stuck bus. */
bool board_i2c(uint8_t address, uint8_t *bytes, uint8_t write_count, uint8_t read_count);

#endif
