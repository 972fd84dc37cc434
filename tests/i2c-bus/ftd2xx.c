/* Stands in for FTDI's libftd2xx, with one FT232H whose serial engine (FTDI AN_108) drives the chips: D0 is SCL and D1 is SDA.
 *
 * FTDI_FAULT strikes once, in a reading of a shunt: "stall" loses its first byte, and "unplug" makes the open handle useless. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "chips.h"

enum { OK = 0, IO_ERROR = 4, SCL = 1, SDA = 2, READING_THAT_FAILS = 20 };
enum { BYTES_OUT = 0x11, BITS_OUT = 0x13, BYTES_IN = 0x20, BITS_IN = 0x22, SET_PINS = 0x80, NOT_A_COMMAND = 0xFA };

static unsigned char queue[64];
static unsigned queued, pins, readings;
static int started, acknowledged, plugged;

static int strikes(const char *fault) {
    const char *wanted = getenv("FTDI_FAULT");
    return readings == READING_THAT_FAILS && wanted && strcmp(wanted, fault) == 0;
}

static void read_byte(void) {
    const int begins_reading = pointer == SHUNT_REGISTER && bytes_so_far == 0;
    readings += (unsigned)begins_reading;
    const unsigned char byte = chips_read();
    if (begins_reading && strikes("unplug")) plugged = 0;
    else if (!(begins_reading && strikes("stall"))) queue[queued++] = byte;
}

/* Carries out one command, and returns its length. */
static unsigned execute(const unsigned char *command) {
    switch (command[0]) {
    case SET_PINS:
        started |= pins == (SCL | SDA) && (command[1] & (SCL | SDA)) == SCL;
        pins = command[1] & (SCL | SDA);
        return 3;
    case BYTES_OUT:
        if (started) acknowledged = chips_address(command[3] >> 1);
        else if (acknowledged) chips_write(command[3]);
        started = 0;
        return 4;
    case BITS_IN: queue[queued++] = !acknowledged; return 2;
    case BYTES_IN: read_byte(); return 3;
    case BITS_OUT:
    case 0x86: /* The clock's divisor. */
    case 0x9E: /* Which pins are open drain. */ return 3;
    case 0x85: case 0x87: case 0x8A: case 0x8C: case 0x97: /* Loop-back, flushing and clock modes. */ return 1;
    default:
        queue[queued++] = NOT_A_COMMAND;
        queue[queued++] = command[0];
        return 1;
    }
}

int FT_CreateDeviceInfoList(uint32_t *count) {
    *count = 1;
    return OK;
}

int FT_GetDeviceInfoDetail(
    uint32_t index, uint32_t *flags, uint32_t *type, uint32_t *id, uint32_t *place, char *serial, char *name, void **handle) {
    enum { FT232H = 8 };
    *flags = 0, *type = FT232H, *id = 0x04036014, *place = index, *handle = NULL;
    strcpy(serial, "FT0001");
    strcpy(name, "Single RS232-HS");
    return OK;
}

int FT_OpenEx(uint32_t place, uint32_t how, void **handle) {
    (void)place, (void)how;
    *handle = queue, plugged = 1, queued = 0;
    return OK;
}

int FT_Write(void *handle, const unsigned char *bytes, uint32_t count, uint32_t *written) {
    (void)handle;
    for (*written = 0; plugged && *written < count;) *written += execute(bytes + *written);
    return plugged ? OK : IO_ERROR;
}

int FT_GetQueueStatus(void *handle, uint32_t *count) {
    (void)handle;
    *count = queued;
    return plugged ? OK : IO_ERROR;
}

int FT_Read(void *handle, unsigned char *bytes, uint32_t count, uint32_t *read) {
    (void)handle;
    memcpy(bytes, queue, *read = count);
    memmove(queue, queue + count, queued -= count);
    return OK;
}

int FT_Close(void) { return OK; }
int FT_SetTimeouts(void) { return OK; }
int FT_SetLatencyTimer(void) { return OK; }
int FT_SetFlowControl(void) { return OK; }
int FT_SetBitMode(void) { return OK; }
