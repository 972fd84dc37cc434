/* The UART on a pseudo-terminal. Bytes take their time on the line, and a wrong baud rate garbles them. */
#include "board.h"

#include <avr_uart.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <termios.h>
#include <unistd.h>

enum { UCSR0A = 0xC0, UBRR0L = 0xC4, UBRR0H };

static avr_irq_t *uart_line(const board *self, int which)
{
    return avr_io_getirq(self->avr, AVR_IOCTL_UART_GETIRQ('0'), which);
}

static int bit_cycles(const board *self)
{
    const uint8_t *data = self->avr->data;
    return ((data[UBRR0H] << 8 | data[UBRR0L]) + 1) * (data[UCSR0A] & 2 ? 8 : 16);
}

static bool baud_differs(const board *self)
{
    static const struct {
        speed_t code;
        double baud;
    } rates[] = {
        {B9600, 9600}, {B19200, 19200}, {B38400, 38400}, {B57600, 57600}, {B115200, 115200},
        {B500000, 500000}, {B1000000, 1000000},
    };
    struct termios settings;
    tcgetattr(self->terminal, &settings);
    for (size_t i = 0; i < sizeof rates / sizeof *rates; i++) {
        if (cfgetospeed(&settings) == rates[i].code) {
            return fabs(rates[i].baud * bit_cycles(self) / CLOCK_HZ - 1) > 0.04;
        }
    }
    return true;
}

static void on_output(avr_irq_t *line, uint32_t byte, void *context)
{
    board *self = context;
    (void)line;
    if (self->output_count == sizeof self->output) {
        serial_flush(self);
    }
    self->output[self->output_count++] = (uint8_t)(self->baud_differs ? byte | 0x80 : byte);
}

static void on_full(avr_irq_t *line, uint32_t full, void *context)
{
    (void)line;
    ((board *)context)->uart_full = full;
}

static avr_cycle_count_t deliver(avr_t *avr, avr_cycle_count_t when, void *context)
{
    board *self = context;
    (void)avr;
    if (!self->uart_full) {
        const uint32_t framing_error = self->baud_differs ? UART_INPUT_FE : 0;
        avr_raise_irq(uart_line(self, UART_IRQ_INPUT), self->input[self->input_next++] | framing_error);
    }
    return serial_wants_input(self) ? 0 : when + 10 * (avr_cycle_count_t)bit_cycles(self);
}

bool serial_wants_input(const board *self)
{
    return self->input_next == self->input_count;
}

int serial_waiting(const board *self)
{
    int count = 0;
    return serial_wants_input(self) && ioctl(self->terminal, FIONREAD, &count) == 0 ? count : 0;
}

void serial_take_input(board *self, int waiting)
{
    const ssize_t count = read(self->terminal, self->input, MIN((size_t)waiting, sizeof self->input));
    if (count > 0 && !self->held_in_reset) {
        self->input_next = 0;
        self->input_count = (int)count;
        self->baud_differs = baud_differs(self);
        avr_cycle_timer_register(self->avr, 1, deliver, self);
    }
}

void serial_flush(board *self)
{
    /* What nobody reads is lost, as on a wire. */
    if (self->output_count > 0 && write(self->terminal, self->output, (size_t)self->output_count) < 0) {
        records_note_event(self, "output lost");
    }
    self->output_count = 0;
}

void serial_attach(board *self, const char *link_path)
{
    self->terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    if (self->terminal < 0 || grantpt(self->terminal) != 0 || unlockpt(self->terminal) != 0) {
        die("no pseudo-terminal");
    }
    /* The far end stays open here too, or this end would hang up between two clients. */
    struct termios settings;
    const int far_end = open(ptsname(self->terminal), O_RDWR | O_NOCTTY);
    if (far_end < 0 || tcgetattr(far_end, &settings) != 0) {
        die("the pseudo-terminal does not open");
    }
    cfmakeraw(&settings);
    cfsetspeed(&settings, B115200);
    if (tcsetattr(far_end, TCSANOW, &settings) != 0 || symlink(ptsname(self->terminal), link_path) != 0) {
        die(link_path);
    }

    uint32_t no_echo_and_no_sleep = 0;
    avr_ioctl(self->avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_echo_and_no_sleep);
    avr_irq_register_notify(uart_line(self, UART_IRQ_OUTPUT), on_output, self);
    avr_irq_register_notify(uart_line(self, UART_IRQ_OUT_XOFF), on_full, self);
}
