/* Stands in for /dev/i2c-78 in a process that preloads it: a TCA9548A at 0x70, and behind each of its channels an INA219 at 0x40.
 * The one on channel n reads (n + 1) mV across its shunt, on a 5 V rail.
 *
 * .NET looks its imports from "libc" up in the first library of that name that it finds, so this is built as liblibc.so. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static unsigned channels, pointer, configs[8];

static int transfer(const struct i2c_msg *message) {
    if (message->addr == 0x70) {
        channels = message->buf[0];
        return 1;
    }

    if (message->addr != 0x40 || __builtin_popcount(channels) != 1) return 0;
    const unsigned channel = (unsigned)__builtin_ctz(channels);
    if (message->flags & I2C_M_RD) {
        const unsigned value = pointer == 0 ? configs[channel] : pointer == 1 ? 100 * (channel + 1) : 1250 << 3 | 2;
        message->buf[0] = (unsigned char)(value >> 8);
        message->buf[1] = (unsigned char)value;
    } else if ((pointer = message->buf[0]) == 0 && message->len == 3) {
        configs[channel] = message->buf[1] & 0x80 ? 0x399Fu : (unsigned)(message->buf[1] << 8 | message->buf[2]);
    }

    return 1;
}

int open_bus(const char *path, int flags, int mode) __asm__("open");
int open_bus64(const char *path, int flags, int mode) __asm__("open64");
int control_bus(int file, unsigned long request, void *argument) __asm__("ioctl");

int open_bus(const char *path, int flags, int mode) {
    return openat(AT_FDCWD, strcmp(path, "/dev/i2c-78") == 0 ? "/dev/null" : path, flags, mode);
}

int open_bus64(const char *path, int flags, int mode) { return open_bus(path, flags, mode); }

int control_bus(int file, unsigned long request, void *argument) {
    if (request == I2C_FUNCS) {
        *(unsigned long *)argument = I2C_FUNC_I2C;
        return 0;
    }

    if (request != I2C_RDWR) return (int)syscall(SYS_ioctl, file, request, argument);
    const struct i2c_rdwr_ioctl_data *data = argument;
    for (unsigned n = 0; n < data->nmsgs; n++) {
        if (!transfer(&data->msgs[n])) {
            errno = ENXIO;
            return -1;
        }
    }

    return (int)data->nmsgs;
}
