// Stands in for /dev/i2c-77, with an INA219 at 0x40 on a 5 V rail with a 0.1 ohm shunt. It measures the radio that this process
// has open, whose draw follows the samples that really left its antenna.
//
// It is preloaded, but .NET looks its own imports from "libc" up in that library alone. It tries liblibc.so first, so this has
// that name too, and what it does not define is found in the libc that it links to.
#include "air.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/syscall.h>

namespace {

class Ina219 {
public:
    void write(const uint8_t *bytes, size_t count) {
        if (count > 0) pointer = bytes[0];
        if (count < 3) return;
        const int value = bytes[1] << 8 | bytes[2];
        if (pointer == 5) calibration = value & 0xFFFE;
        if (pointer != 0) return;
        if ((value & 0x8000) != 0) calibration = 0;
        config = (value & 0x8000) != 0 ? 0x399F : value;
        startS = nowS();
        ready = false;
    }

    void read(uint8_t *bytes, size_t count) {
        if (!ready && nowS() >= startS + conversionS(config >> 3) + conversionS(config >> 7)) convert();
        const int current = shunt * calibration / 4096;
        const int values[] = {config, shunt, bus << 3 | (ready ? 2 : 0), current * bus / 5000, current, calibration};
        const int value = pointer < 6 ? values[pointer] : 0;
        for (size_t n = 0; n < count; n++) bytes[n] = uint8_t(n % 2 == 0 ? value >> 8 : value);
    }

    Slot &radio() {
        if (slot == nullptr) slot = mapAir(getenv("TESTAIR_FILE")) + atoi(getenv("TESTAIR_SLOT"));
        return *slot;
    }

private:
    static constexpr double SupplyV = 5, ShuntOhm = 0.1;

    static double conversionS(int field) { return 532e-6 * ((field & 8) != 0 ? 1 << (field & 7) : 1); }

    void convert() {
        Slot &of = radio();
        const auto first = int64_t(startS * of.rateHz);
        const auto count = std::max(int64_t(1), int64_t(conversionS(config >> 3) * of.rateHz));
        double sentW = 0;
        for (auto n = first; n < first + count; n++) sentW += std::norm(of.sent(n)) / double(count);
        const double drawW = of.idleW + (of.transmitting + of.receiving > 0 ? of.awakeW.load() : 0) + sentW / of.efficiency;

        // A step of noise keeps a steady reading from looking stuck, and dithers the quantisation.
        const double steps = drawW / SupplyV * ShuntOhm / 10e-6 + drand48() + drand48() - 1;
        shunt = std::min(int(std::lround(steps)), 4000 << (config >> 11 & 3));
        bus = int(SupplyV / 4e-3);
        ready = true;
    }

    Slot *slot = nullptr;
    int pointer = 0, config = 0x399F, calibration = 0, shunt = 0, bus = 0;
    double startS = 0;
    bool ready = false;
};

Ina219 monitor;

} // namespace

extern "C" int openBus(const char *path, int flags, int mode) __asm__("open");
extern "C" int openBus64(const char *path, int flags, int mode) __asm__("open64");
extern "C" int controlBus(int file, unsigned long request, void *argument) __asm__("ioctl");

int openBus(const char *path, int flags, int mode) {
    return openat(AT_FDCWD, std::strcmp(path, "/dev/i2c-77") == 0 ? "/dev/null" : path, flags, mode);
}

int openBus64(const char *path, int flags, int mode) { return openBus(path, flags, mode); }

int controlBus(int file, unsigned long request, void *argument) {
    if (request >> 8 != I2C_RDWR >> 8) return int(syscall(SYS_ioctl, file, request, argument));
    if (request == I2C_FUNCS) *static_cast<unsigned long *>(argument) = I2C_FUNC_I2C;
    if (request != I2C_RDWR) return 0;

    hangIf(monitor.radio(), Hang::Bus);
    const auto &transfer = *static_cast<i2c_rdwr_ioctl_data *>(argument);
    for (unsigned n = 0; n < transfer.nmsgs; n++) {
        const auto &message = transfer.msgs[n];
        if (message.addr != 0x40) {
            errno = ENXIO;
            return -1;
        }

        if ((message.flags & I2C_M_RD) != 0) monitor.read(message.buf, message.len);
        else monitor.write(message.buf, message.len);
    }

    return int(transfer.nmsgs);
}
