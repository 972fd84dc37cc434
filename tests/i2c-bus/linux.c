/* Stands in for /dev/i2c-78 in a process that preloads it.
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

#include "chips.h"

static int transfer(const struct i2c_msg *message) {
    if (!chips_address(message->addr)) return 0;
    for (unsigned n = 0; n < message->len; n++) {
        if (message->flags & I2C_M_RD) message->buf[n] = chips_read();
        else chips_write(message->buf[n]);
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
