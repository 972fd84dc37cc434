/* After TI's datasheet, SBOS448. A conversion is the mean over its own time, so a late or early trigger shows. */
#include "ina219.h"

#include "random.h"

#include <stdlib.h>

enum { CONFIG, SHUNT_VOLTAGE, BUS_VOLTAGE, POWER, CURRENT, CALIBRATION };
enum { WANTS_SHUNT = 1, WANTS_BUS = 2, CONTINUOUS = 4 };

static int averages(int setting)
{
    return setting & 8 ? 1 << (setting & 7) : 1;
}

static int bits(int setting)
{
    return setting & 8 ? 12 : 9 + (setting & 3);
}

static int adc_setting(const ina219 *chip)
{
    return chip->config >> (chip->converting == SHUNT ? 3 : 7) & 15;
}

static void begin(ina219 *chip, int what)
{
    static const double sample_s[] = {84e-6, 148e-6, 276e-6, 532e-6};
    chip->converting = what;
    chip->began_s = chip->now_s;
    chip->ends_s = chip->now_s + sample_s[bits(adc_setting(chip)) - 9] * averages(adc_setting(chip));
    chip->charge_c = 0;
}

static void begin_cycle(ina219 *chip)
{
    begin(chip, chip->config & WANTS_SHUNT ? SHUNT : chip->config & WANTS_BUS ? BUS : IDLE);
}

static void reset(ina219 *chip)
{
    chip->config = 0x399F;
    chip->calibration = 0;
    chip->shunt = chip->bus = chip->current = chip->power = 0;
    chip->ready = chip->overflow = false;
    begin_cycle(chip);
}

void ina219_make(ina219 *chip, uint64_t seed)
{
    chip->random = seed;
    chip->shunt_gain = 1 + within(&chip->random, 0.01);
    chip->shunt_gain *= 1 + within(&chip->random, 0.002);
    chip->bus_gain = 1 + within(&chip->random, 0.002);
    chip->offset_v = within(&chip->random, 40e-6);
    reset(chip);
}

/* In the register's steps. Each sample has a step or so of noise, so averaging resolves what one sample cannot. */
static int convert(ina219 *chip, double steps, int lowest, int highest)
{
    const int setting = adc_setting(chip), coarseness = 1 << (12 - bits(setting));
    const double noisy = steps + gaussian(&chip->random) / sqrt(averages(setting));
    return (int)fmax(lowest, fmin(highest, coarseness * round(noisy / coarseness)));
}

static void finish(ina219 *chip)
{
    const double drop_v = SHUNT_OHM * chip->charge_c / (chip->ends_s - chip->began_s);
    if (chip->converting == SHUNT) {
        const int full_scale = 4000 << (chip->config >> 11 & 3);
        chip->shunt = convert(chip, (drop_v * chip->shunt_gain + chip->offset_v) / 10e-6, -full_scale, full_scale);
        if (chip->config & WANTS_BUS) {
            begin(chip, BUS);
            return;
        }
    } else {
        chip->bus = convert(chip, (SUPPLY_V - drop_v) * chip->bus_gain / 4e-3, 0, chip->config & 0x2000 ? 8000 : 4000);
    }
    chip->current = (int)((int64_t)chip->shunt * chip->calibration / 4096);
    chip->power = (int)((int64_t)abs(chip->current) * chip->bus / 5000);
    chip->overflow = abs(chip->current) > INT16_MAX || chip->power > UINT16_MAX;
    chip->ready = true;
    chip->converting = IDLE;
    if (chip->config & CONTINUOUS) {
        begin_cycle(chip);
    }
}

void ina219_advance(ina219 *chip, double now_s, double load_a)
{
    while (chip->converting != IDLE && chip->ends_s <= now_s) {
        chip->charge_c += load_a * (chip->ends_s - chip->now_s);
        chip->now_s = chip->ends_s;
        finish(chip);
    }
    chip->charge_c += load_a * (now_s - chip->now_s);
    chip->now_s = now_s;
}

void ina219_addressed(ina219 *chip)
{
    chip->bytes_moved = 0;
}

void ina219_write(ina219 *chip, uint8_t byte)
{
    const int position = chip->bytes_moved++;
    const uint16_t word = (uint16_t)(chip->high_byte << 8 | byte);
    if (position == 0) {
        chip->pointer = byte;
    } else if (position == 1) {
        chip->high_byte = byte;
    } else if (position == 2 && chip->pointer == CALIBRATION) {
        chip->calibration = word & 0xFFFE;
    } else if (position == 2 && chip->pointer == CONFIG && word & 0x8000) {
        reset(chip);
    } else if (position == 2 && chip->pointer == CONFIG) {
        chip->config = word;
        chip->ready &= !(word & (WANTS_SHUNT | WANTS_BUS));
        begin_cycle(chip);
    }
}

uint8_t ina219_read(ina219 *chip)
{
    if (chip->bytes_moved++ % 2 == 1) {
        return chip->latched & 0xFF;
    }
    const int bus = chip->bus << 3 | chip->ready << 1 | chip->overflow;
    const int values[] = {chip->config, chip->shunt, bus, chip->power, chip->current, chip->calibration};
    chip->latched = chip->pointer <= CALIBRATION ? (uint16_t)values[chip->pointer] : 0;
    chip->ready &= chip->pointer != POWER;
    return chip->latched >> 8;
}

double ina219_load_w(double load_a)
{
    return load_a * (SUPPLY_V - SHUNT_OHM * load_a);
}
