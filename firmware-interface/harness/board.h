/* One Arduino under simavr, with its modules and its monitor wired as in README.md. */
#ifndef BOARD_H
#define BOARD_H

#include "ina219.h"
#include "sx1276.h"

#include <sim_avr.h>
#include <sim_elf.h>
#include <sim_io.h>
#include <stddef.h>

enum { CLOCK_HZ = 16000000, MOST_MODULES = 8 };

/* Addresses in data space. A port's direction register is the one before it. */
typedef struct {
    const char *mcu;
    int select_port, first_select_bit, selects, reset_port, i2c_port, scl_bit;
} pinout;

typedef struct {
    avr_io_t peripheral; /* First, so that simavr's reset call leads back to the board. */
    avr_t *avr;
    const pinout *pins;
    const char *name;
    uint64_t cycles; /* Since the harness started, through any resets. */
    bool held_in_reset, has_pull_down;
    uint8_t watchdog_control;

    sx1276 modules[MOST_MODULES];
    int module_count;
    uint8_t selected;
    bool reset_line_low;
    double load_a, noted_output_w[MOST_MODULES];
    ina219 monitor;

    /* buses.c */
    uint8_t spi_answer, i2c_status;
    enum { BUS_FREE, BUS_STARTED, BUS_WRITING, BUS_READING, BUS_IGNORED } i2c_phase;
    int i2c_stuck_for_clocks;
    bool scl_low;

    /* serial.c */
    int terminal;
    uint8_t input[4096], output[256];
    int input_next, input_count, output_count;
    bool uart_full, baud_differs;
} board;

/* board.c */
const pinout *pinout_of(const char *mcu);
void board_make(board *self, elf_firmware_t *firmware, uint64_t seed);
void board_run_until(board *self, uint64_t cycles);
double board_now_s(const board *self);
void board_radios_changed(board *self);
void board_reset(board *self);
void board_hang(board *self);

/* buses.c */
void buses_attach(board *self);

/* serial.c */
void serial_attach(board *self, const char *link_path);
int serial_waiting(const board *self);
void serial_take_input(board *self, int waiting);
void serial_flush(board *self);
bool serial_wants_input(const board *self);

/* records.c */
void records_open(const char *folder, double unix_start_s);
void records_note_air(board *self);
void records_note_event(const board *self, const char *event);
void records_write_truth(const char *folder, const board *boards, int count);
const char *path_in(const char *folder, const char *name);
_Noreturn void die(const char *what);

/* air.c. The first board is the access point. */
void air_connect(board *boards, int count);
double air_loss_db(int user);
void air_set_loss_db(int user, double loss_db);

/* faults.c */
void faults_obey(char *line, board *boards, int count);

#endif
