/*
 * The processor's SPI and TWI masters, in place of simavr's. Its TWI gives a polling driver wrong status codes and cannot get
 * stuck, and its SPI ignores the clock rate. The registers are at the same addresses on both processors.
 */
#include "board.h"

enum { SPCR = 0x4C, SPSR, SPDR, TWBR = 0xB8, TWSR, TWDR = 0xBB, TWCR };
enum { SPIF = 0x80, SPI_MASTER_ENABLED = 0x50, SPI_ORDER_AND_MODE = 0x2C };
enum { TWINT = 0x80, TWEA = 0x40, TWSTA = 0x20, TWSTO = 0x10, TWEN = 0x04 };
enum { MONITOR_ADDRESS = 0x40 };

static avr_cycle_count_t spi_done(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)when, (void)context;
    avr->data[SPSR] |= SPIF;
    return 0;
}

static void spi_write(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *context)
{
    static const int dividers[] = {4, 16, 64, 128};
    board *self = context;
    (void)address;
    avr->data[SPSR] &= ~SPIF;
    if ((avr->data[SPCR] & SPI_MASTER_ENABLED) != SPI_MASTER_ENABLED) {
        return;
    }
    self->spi_answer = 0;
    for (int i = 0; i < self->module_count; i++) {
        if (self->selected >> i & 1 && !(avr->data[SPCR] & SPI_ORDER_AND_MODE)) {
            const bool writing = self->modules[i].address >= 0x80;
            self->spi_answer |= sx1276_shift(&self->modules[i], byte, board_now_s(self));
            if (writing) {
                board_radios_changed(self);
            }
        }
    }
    avr_cycle_timer_register(avr, 8 * dividers[avr->data[SPCR] & 3] >> (avr->data[SPSR] & 1), spi_done, self);
}

static uint8_t spi_read(avr_t *avr, avr_io_addr_t address, void *context)
{
    (void)address;
    avr->data[SPSR] &= ~SPIF;
    return ((board *)context)->spi_answer;
}

/* Moves one start or byte, and gives the datasheet's status code for it. */
static uint8_t i2c_step(board *self, uint8_t control)
{
    uint8_t *data = &self->avr->data[TWDR];
    ina219_advance(&self->monitor, board_now_s(self), self->load_a);
    if (control & TWSTA) {
        const bool repeated = self->i2c_phase != BUS_FREE;
        self->i2c_phase = BUS_STARTED;
        return repeated ? 0x10 : 0x08;
    }
    switch (self->i2c_phase) {
    case BUS_STARTED:
        if (*data >> 1 != MONITOR_ADDRESS) {
            self->i2c_phase = BUS_IGNORED;
            return *data & 1 ? 0x48 : 0x20;
        }
        ina219_addressed(&self->monitor);
        self->i2c_phase = *data & 1 ? BUS_READING : BUS_WRITING;
        return *data & 1 ? 0x40 : 0x18;
    case BUS_WRITING:
        ina219_write(&self->monitor, *data);
        return 0x28;
    case BUS_READING:
        *data = ina219_read(&self->monitor);
        self->i2c_phase = control & TWEA ? BUS_READING : BUS_IGNORED;
        return control & TWEA ? 0x50 : 0x58;
    default:
        return 0x30;
    }
}

static avr_cycle_count_t i2c_done(avr_t *avr, avr_cycle_count_t when, void *context)
{
    (void)when;
    avr->data[TWSR] = (avr->data[TWSR] & 3) | ((board *)context)->i2c_status;
    avr->data[TWCR] |= TWINT;
    return 0;
}

static void i2c_control(avr_t *avr, avr_io_addr_t address, uint8_t control, void *context)
{
    board *self = context;
    avr->data[address] = (control & ~TWINT) | (control & TWINT ? 0 : avr->data[address] & TWINT);
    if (!(control & TWEN)) {
        avr_cycle_timer_cancel(avr, i2c_done, self);
        self->i2c_phase = BUS_FREE;
    } else if (!(control & TWINT) || self->i2c_stuck_for_clocks > 0) {
        return;
    } else if (control & TWSTO) {
        avr->data[address] &= ~TWSTO;
        self->i2c_phase = BUS_FREE;
    } else {
        const int bit_cycles = 16 + (2 * avr->data[TWBR] << 2 * (avr->data[TWSR] & 3));
        self->i2c_status = i2c_step(self, control);
        avr->data[TWSR] |= 0xF8;
        avr_cycle_timer_register(avr, (control & TWSTA ? 1 : 9) * bit_cycles, i2c_done, self);
    }
}

/* A processor that polls is slower to simulate than real time, and can see nothing new before the next timer. So skip to that. */
static uint8_t i2c_poll(avr_t *avr, avr_io_addr_t address, void *context)
{
    const avr_cycle_timer_slot_t *next = avr->cycle_timers.timer;
    const board *self = context;
    const bool waiting = self->i2c_stuck_for_clocks > 0 || self->i2c_phase != BUS_FREE;
    if (waiting && !(avr->data[address] & TWINT) && next && next->when > avr->cycle) {
        avr->cycle = next->when;
    }
    return avr->data[address];
}

static void take_over(board *self, int address, avr_io_read_t read, avr_io_write_t write)
{
    const int index = AVR_DATA_TO_IO(address);
    self->avr->io[index].r.c = read;
    self->avr->io[index].w.c = write;
    self->avr->io[index].r.param = self->avr->io[index].w.param = self;
}

void buses_attach(board *self)
{
    take_over(self, SPDR, spi_read, spi_write);
    take_over(self, TWCR, i2c_poll, i2c_control);
    take_over(self, TWDR, NULL, NULL);
    take_over(self, TWSR, NULL, NULL);
}
