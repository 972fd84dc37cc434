/* What the port's files offer one another, beyond board.h. */
#ifndef DRIVERS_H
#define DRIVERS_H

#include "board.h"

/* clock.c */
void clock_start(void);
void clock_wait_ms(uint8_t at_least_ms);

/* uart.c */
void uart_start(void);
bool uart_has_byte(void);
uint8_t uart_take(void);

/* i2c.c */
void i2c_start(void);

/* identity.c */
void identity_start(void);

/* radios.c */
uint8_t radios_count(void);
uint32_t radios_gather_noise(void);
bool radios_listening(uint8_t link);

/* filter.c */
uint8_t filter_register(const tb_plan *plan);
uint8_t filter_smoothing(const tb_plan *plan);

/* meter.c */
void meter_stop(void);
void meter_sample(void);

#endif
