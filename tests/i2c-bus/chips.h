/* What is on the bus: a TCA9548A at 0x70, and behind each of its channels an INA219 at 0x40.
 * The one on channel n reads (n + 1) mV across its shunt, on a 5 V rail. */
#pragma once

enum { MULTIPLEXER = 0x70, MONITOR = 0x40, CONFIG_REGISTER = 0, SHUNT_REGISTER = 1 };

static unsigned channels, pointer, configs[8];
static unsigned addressed, bytes_so_far, high_byte;

/* Begins a transfer. Returns whether a chip acknowledges. */
static int chips_address(unsigned address) {
    addressed = address;
    bytes_so_far = 0;
    return address == MULTIPLEXER || (address == MONITOR && __builtin_popcount(channels) == 1);
}

static void chips_write(unsigned char byte) {
    const unsigned index = bytes_so_far++;
    if (addressed == MULTIPLEXER) channels = byte;
    else if (index == 0) pointer = byte;
    else if (index == 1) high_byte = byte;
    else if (pointer == CONFIG_REGISTER) configs[__builtin_ctz(channels)] = high_byte & 0x80 ? 0x399F : high_byte << 8 | byte;
}

static unsigned char chips_read(void) {
    const unsigned channel = (unsigned)__builtin_ctz(channels), converted_5_v = 1250 << 3 | 2;
    const unsigned value = pointer == CONFIG_REGISTER ? configs[channel] : pointer == SHUNT_REGISTER ? 100 * (channel + 1) : converted_5_v;
    return (unsigned char)(bytes_so_far++ == 0 ? value >> 8 : value);
}
