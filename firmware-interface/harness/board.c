#include "board.h"

#include "random.h"

#include <avr_extint.h>
#include <avr_watchdog.h>
#include <errno.h>
#include <string.h>

const pinout *pinout_of(const char *mcu)
{
    static const pinout known[] = {
        {"atmega328p", .select_port = 0x2B, .first_select_bit = 2, .selects = 6,
            .reset_port = 0x25, .i2c_port = 0x28, .scl_bit = 5},
        {"atmega2560", .select_port = 0x22, .first_select_bit = 0, .selects = 8,
            .reset_port = 0x10B, .i2c_port = 0x2B, .scl_bit = 0},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (strcmp(mcu, known[i].mcu) == 0) {
            return &known[i];
        }
    }
    return NULL;
}

double board_now_s(const board *self)
{
    return (double)self->cycles / CLOCK_HZ;
}

void board_radios_changed(board *self)
{
    ina219_advance(&self->monitor, board_now_s(self), self->load_a);
    self->load_a = 0;
    for (int i = 0; i < self->module_count; i++) {
        self->load_a += sx1276_supply_a(&self->modules[i]);
    }
    records_note_air(self);
}

static uint8_t driven_low(const board *self, int port)
{
    return self->avr->data[port - 1] & ~self->avr->data[port];
}

static void follow_pins(board *self)
{
    const pinout *pins = self->pins;
    const uint8_t selected = driven_low(self, pins->select_port) >> pins->first_select_bit & ((1 << pins->selects) - 1);
    if (selected != self->selected) {
        for (int i = 0; i < self->module_count; i++) {
            if (!(selected >> i & 1)) {
                sx1276_deselect(&self->modules[i]);
            }
        }
        self->selected = selected;
    }

    const bool floats = !(self->avr->data[pins->reset_port - 1] & 1);
    const bool reset_low = floats ? self->has_pull_down : driven_low(self, pins->reset_port) & 1;
    if (reset_low != self->reset_line_low) {
        self->reset_line_low = reset_low;
        for (int i = 0; i < self->module_count; i++) {
            self->modules[i].in_reset = reset_low;
            sx1276_reset(&self->modules[i], board_now_s(self));
        }
        board_radios_changed(self);
    }

    if (self->i2c_stuck_for_clocks > 0) {
        const bool scl_low = driven_low(self, pins->i2c_port) >> pins->scl_bit & 1;
        self->i2c_stuck_for_clocks -= scl_low && !self->scl_low;
        self->scl_low = scl_low;
    }
}

/* simavr overlooks a new prescaler on a running watchdog, so after one watchdog reset it would bite every 16 ms for good. */
static void follow_watchdog(board *self)
{
    enum { WDTCSR = 0x60 };
    if (self->watchdog_control != self->avr->data[WDTCSR]) {
        self->watchdog_control = self->avr->data[WDTCSR];
        avr_ioctl(self->avr, AVR_IOCTL_WATCHDOG_RESET, NULL);
    }
}

static avr_cycle_count_t end_of_slice(avr_t *avr, avr_cycle_count_t when, void *nothing)
{
    (void)avr, (void)when, (void)nothing;
    return 0;
}

void board_run_until(board *self, uint64_t cycles)
{
    avr_t *avr = self->avr;
    if (self->held_in_reset) {
        follow_pins(self);
        self->cycles = cycles > self->cycles ? cycles : self->cycles;
    }
    /* A sleeping processor skips to its next timer, which must not be far beyond the other boards. */
    avr_cycle_timer_register(avr, cycles > self->cycles ? cycles - self->cycles : 1, end_of_slice, NULL);
    while (self->cycles < cycles) {
        const avr_cycle_count_t before = avr->cycle;
        const int state = avr_run(avr);
        if (state == cpu_Done || state == cpu_Crashed) {
            errno = ENOEXEC;
            die("the firmware crashed");
        }
        self->cycles += avr->cycle > before ? avr->cycle - before : 0;
        follow_pins(self);
        follow_watchdog(self);
    }
}

void board_reset(board *self)
{
    avr_reset(self->avr);
}

/* Jumps to "rjmp ." in the last word of flash, with interrupts off. */
void board_hang(board *self)
{
    avr_t *avr = self->avr;
    avr->pc = avr->flashend - 3;
    avr->codeend = avr->flashend;
    memcpy(avr->flash + avr->pc, (uint8_t[]){0xFF, 0xCF}, 2);
    avr->sreg[S_I] = 0;
    avr->interrupt_state = 0;
    avr->state = cpu_Running;
}

static void on_reset(avr_io_t *peripheral)
{
    board *self = (board *)peripheral;
    self->i2c_phase = BUS_FREE;
    self->uart_full = false;
    self->input_next = self->input_count = 0;
    records_note_event(self, "reset");
}

/* The main loop keeps the pace for all the boards together. */
static void skip_sleep(avr_t *avr, avr_cycle_count_t cycles)
{
    (void)avr, (void)cycles;
}

void board_make(board *self, elf_firmware_t *firmware, uint64_t seed)
{
    self->avr = avr_make_mcu_by_name(self->pins->mcu);
    avr_init(self->avr);
    avr_load_firmware(self->avr, firmware);
    self->avr->frequency = CLOCK_HZ;
    self->avr->sleep = skip_sleep;
    self->peripheral = (avr_io_t){.kind = "bench", .reset = on_reset};
    avr_register_io(self->avr, &self->peripheral);
    buses_attach(self);
    /* Or simavr would look at a low interrupt pin on every cycle, though the firmware uses those pins for other things. */
    for (uint8_t pin = 0; pin < EXTINT_COUNT; pin++) {
        avr_extint_set_strict_lvl_trig(self->avr, pin, 0);
    }

    /* Around the datasheet's 1.6 mA in standby, 10.8 mA receiving, and 87 mA at 17 dBm. */
    sx1276_batch batch;
    batch.standby_a = 1.6e-3 * (1 + within(&seed, 0.1));
    batch.receive_a = 10.8e-3 * (1 + within(&seed, 0.1));
    batch.transmit_base_a = 20e-3 * (1 + within(&seed, 0.1));
    batch.amplifier_a_per_root_w = 0.3 * (1 + within(&seed, 0.1));
    for (int i = 0; i < self->module_count; i++) {
        self->noted_output_w[i] = -1;
        self->modules[i].batch = batch;
        self->modules[i].crystal_error = within(&seed, 10e-6);
        self->modules[i].random = branch(&seed);
        sx1276_reset(&self->modules[i], 0);
    }
    ina219_make(&self->monitor, branch(&seed));
    board_radios_changed(self);
}
