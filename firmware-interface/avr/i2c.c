/* An I2C master at 100 kHz that never waits for good. The pull-ups are on the monitor's board. */
#include "drivers.h"

#include <util/delay.h>
#include <util/twi.h>

enum { PATIENCE_MS = 10, HALF_CLOCK_US = 5, STUCK = 0xFF };

static uint32_t started_ms;

void i2c_start(void)
{
    TWSR = 0;
    TWBR = (F_CPU / 100000 - 16) / 2;
}

static bool wait_until(uint8_t mask, uint8_t value)
{
    while ((TWCR & mask) != value) {
        if (board_now_ms() - started_ms > PATIENCE_MS) {
            return false;
        }
    }
    return true;
}

static uint8_t step(uint8_t control)
{
    TWCR = control | _BV(TWINT) | _BV(TWEN);
    return wait_until(_BV(TWINT), _BV(TWINT)) ? TW_STATUS : STUCK;
}

static uint8_t send(uint8_t byte)
{
    TWDR = byte;
    return step(0);
}

static bool begin(uint8_t address, uint8_t direction)
{
    const uint8_t status = step(_BV(TWSTA));
    return (status == TW_START || status == TW_REP_START)
        && send((uint8_t)(address << 1 | direction)) == (direction == TW_READ ? TW_MR_SLA_ACK : TW_MT_SLA_ACK);
}

static void pull_low(uint8_t lines)
{
    I2C_DDR = (I2C_DDR & (uint8_t)~(SDA_MASK | SCL_MASK)) | lines;
    _delay_us(HALF_CLOCK_US);
}

/* A device that was cut off in mid-byte holds SDA low. Nine clocks let it finish, and a stop frees the bus. */
static void free_the_bus(void)
{
    TWCR = 0;
    for (uint8_t clock = 0; clock < 9; clock++) {
        pull_low(SCL_MASK);
        pull_low(0);
    }
    pull_low(SCL_MASK);
    pull_low(SCL_MASK | SDA_MASK);
    pull_low(SDA_MASK);
    pull_low(0);
}

bool board_i2c(uint8_t address, uint8_t *bytes, uint8_t write_count, uint8_t read_count)
{
    started_ms = board_now_ms();
    bool done = (write_count == 0 && read_count > 0) || begin(address, TW_WRITE);
    for (uint8_t i = 0; done && i < write_count; i++) {
        done = send(bytes[i]) == TW_MT_DATA_ACK;
    }
    done = done && (read_count == 0 || begin(address, TW_READ));
    for (uint8_t i = 0; done && i < read_count; i++) {
        done = i + 1 < read_count ? step(_BV(TWEA)) == TW_MR_DATA_ACK : step(0) == TW_MR_DATA_NACK;
        bytes[i] = TWDR;
    }

    const bool stuck = !(TWCR & _BV(TWINT)) || TW_STATUS == TW_MT_ARB_LOST || TW_STATUS == TW_BUS_ERROR;
    TWCR = _BV(TWINT) | _BV(TWEN) | _BV(TWSTO);
    if (stuck || !wait_until(_BV(TWSTO), 0)) {
        free_the_bus();
        return false;
    }
    return done;
}
