/* Sections are those of Semtech's datasheet, revision 4. What it leaves open is marked as assumed. */
#include "sx1276.h"

#include "random.h"

#include <string.h>

enum {
    OP_MODE = 0x01, FDEV = 0x04, FRF = 0x06, PA_CONFIG = 0x09, OCP = 0x0B, LNA = 0x0C, RX_CONFIG = 0x0D, RSSI_CONFIG = 0x0E,
    RSSI_VALUE = 0x11, RX_BW = 0x12, PACKET_CONFIG_2 = 0x31, IMAGE_CAL = 0x3B, IRQ_FLAGS_1 = 0x3E, VERSION = 0x42,
};
enum { SLEEP, STANDBY, FS_TX, TX, FS_RX, RX };

#define CRYSTAL_HZ 32e6
#define STEP_HZ (CRYSTAL_HZ / (1 << 19))

static double watts(double dbm)
{
    return pow(10, dbm / 10 - 3);
}

static int mode(const sx1276 *chip)
{
    return chip->registers[OP_MODE] & 7;
}

static double programmed_hz(const sx1276 *chip)
{
    const uint8_t *frf = chip->registers + FRF;
    return (frf[0] << 16 | frf[1] << 8 | frf[2]) * STEP_HZ * (1 + chip->crystal_error);
}

void sx1276_reset(sx1276 *chip, double now_s)
{
    static const uint8_t defaults[128] = {
        [OP_MODE] = 0x09, [FDEV + 1] = 0x52, [FRF] = 0x6C, [FRF + 1] = 0x80, [PA_CONFIG] = 0x4F, [OCP] = 0x2B, [LNA] = 0x20,
        [RX_CONFIG] = 0x0E, [RSSI_CONFIG] = 0x02, [RX_BW] = 0x15, [PACKET_CONFIG_2] = 0x40, [IMAGE_CAL] = 0x82, [VERSION] = 0x12,
    };
    memcpy(chip->registers, defaults, sizeof defaults);
    chip->ready_at_s = now_s + 5e-3;
    chip->high_band_calibrated = false;
    chip->address = -1;
}

bool sx1276_in_tx(const sx1276 *chip)
{
    return mode(chip) == TX;
}

double sx1276_transmit_a(const sx1276_batch *batch, double output_w)
{
    /* Assumed: a switching amplifier's current follows its output's amplitude. */
    return batch->transmit_base_a + batch->amplifier_a_per_root_w * sqrt(output_w);
}

double sx1276_output_w(const sx1276 *chip)
{
    /* In packet mode the chip waits for data, LoRa and OOK make no steady carrier, and the module leaves RFO unconnected. */
    const uint8_t *registers = chip->registers;
    if (mode(chip) != TX || registers[OP_MODE] & 0xE0 || registers[PACKET_CONFIG_2] & 0x40 || !(registers[PA_CONFIG] & 0x80)) {
        return 0;
    }
    const int trim = registers[OCP] & 0x1F;
    const double limit_a = !(registers[OCP] & 0x20) ? 1 : trim <= 15 ? 0.045 + 0.005 * trim : fmin(0.24, 0.01 * trim - 0.03);
    return fmin(watts(2 + (registers[PA_CONFIG] & 0x0F)), pow(limit_a / chip->batch.amplifier_a_per_root_w, 2));
}

double sx1276_carrier_hz(const sx1276 *chip)
{
    return chip->tuned_hz - ((chip->registers[FDEV] & 0x3F) << 8 | chip->registers[FDEV + 1]) * STEP_HZ;
}

double sx1276_supply_a(const sx1276 *chip)
{
    switch (mode(chip)) {
    case SLEEP:
        return SX1276_SLEEP_A;
    case STANDBY:
        return chip->batch.standby_a;
    case TX:
        return sx1276_transmit_a(&chip->batch, sx1276_output_w(chip));
    case RX:
        return chip->batch.receive_a;
    default:
        return 5.8e-3;
    }
}

/* RxBw is single-sided (5.5.6). */
static double edge_hz(const sx1276 *chip)
{
    const int setting = chip->registers[RX_BW];
    return CRYSTAL_HZ / ((16 + 4 * (setting >> 3 & 3)) << ((setting & 7) + 2));
}

double sx1276_passes(const sx1276 *chip, double hz)
{
    /* Assumed: an eighth-order Butterworth shape, down to a floor of 60 dB. */
    return 1e-6 + 1 / (1 + pow((hz - chip->tuned_hz) / edge_hz(chip), 16));
}

static uint8_t rssi(sx1276 *chip)
{
    /* Table 38, band 1. The AGC is not modelled: with it on, the gain stays at G1. */
    static const double noise_figure_db[8] = {7, 7, 12, 17, 27, 35, 43, 43};
    /* Assumed: where each gain clips. */
    static const double clip_dbm[8] = {-68, -68, -62, -56, -44, -32, -20, -20};
    const int gain = chip->registers[RX_CONFIG] & 0x08 ? 1 : chip->registers[LNA] >> 5;
    const double noise_w = watts(-174 + noise_figure_db[gain]) * 2 * edge_hz(chip);
    const double amplitude = sqrt(chip->hear_w(chip)), spread = sqrt(noise_w / 2);

    /* Samples come at 4 RxBw (5.5.4), so every second one is independent. Assumed: the chip averages them as powers. */
    const int samples = 1 << (chip->registers[RSSI_CONFIG] & 7);
    double sum_w = 0;
    for (int i = 0; i < samples; i++) {
        const double radius = spread * sqrt(-2 * log(uniform(&chip->random)));
        sum_w += amplitude * amplitude + radius * radius + 2 * amplitude * radius * cos(2 * M_PI * uniform(&chip->random));
    }

    /* Assumed: 3 dB of error until the band in use has been calibrated (4.2.3.8). */
    const double error_db = chip->tuned_hz > 779e6 && !chip->high_band_calibrated ? -3 : 0;
    return (uint8_t)fmin(255, round(-2 * (fmin(10 * log10(sum_w / samples) + 30, clip_dbm[gain]) + error_db)));
}

static uint8_t read_register(sx1276 *chip, int address, double now_s)
{
    const bool locked = mode(chip) > STANDBY && now_s >= chip->locked_at_s;
    switch (address) {
    case RSSI_VALUE:
        return mode(chip) == RX && locked ? chip->registers[RSSI_VALUE] = rssi(chip) : chip->registers[RSSI_VALUE];
    case IMAGE_CAL:
        return chip->registers[IMAGE_CAL] | (now_s < chip->calibrated_at_s ? 0x20 : 0);
    case IRQ_FLAGS_1:
        return mode(chip) <= STANDBY ? 0x80 : !locked ? 0 : mode(chip) == TX ? 0xB0 : mode(chip) == RX ? 0xD0 : 0x90;
    default:
        return chip->registers[address];
    }
}

static void write_register(sx1276 *chip, int address, uint8_t value, double now_s)
{
    if (address == OP_MODE && (value & 7) > STANDBY && (value & 7) != mode(chip)) {
        chip->tuned_hz = programmed_hz(chip);
        chip->locked_at_s = now_s + (mode(chip) == SLEEP ? 310e-6 : 60e-6);
    }
    if (address == IMAGE_CAL && value & 0x40 && mode(chip) == STANDBY) {
        chip->calibrated_at_s = now_s + 10e-3;
        chip->high_band_calibrated |= programmed_hz(chip) > 779e6;
    }
    if (address != VERSION && address != RSSI_VALUE) {
        chip->registers[address] = address == IMAGE_CAL ? value & 0x87 : value;
    }
}

void sx1276_deselect(sx1276 *chip)
{
    chip->address = -1;
}

uint8_t sx1276_shift(sx1276 *chip, uint8_t byte, double now_s)
{
    if (chip->in_reset || chip->unplugged || now_s < chip->ready_at_s) {
        return 0;
    }
    if (chip->address < 0) {
        chip->address = byte;
        return 0;
    }
    const int address = chip->address & 0x7F, writing = chip->address & 0x80;
    const uint8_t old = read_register(chip, address, now_s);
    if (writing) {
        write_register(chip, address, byte | (address == PA_CONFIG ? chip->power_bits_stuck_high : 0), now_s);
    }
    chip->address = writing | ((address + 1) & 0x7F);
    return old;
}
