/* Calibrations are tied to the serial number, and an ATmega has none. So a board draws one on its first start, and keeps it. */
#include "drivers.h"

#include <avr/eeprom.h>
#include <string.h>

#define MAKER_AND_MODEL "Testbed,SX1276,"
#define VERSION ",1.0"

#ifdef SERIAL
static char identity[] = MAKER_AND_MODEL SERIAL VERSION;

void identity_start(void)
{
}
#else
#define STORED ((uint32_t *)0)
#define STORED_INVERSE ((uint32_t *)4)

static char identity[] = MAKER_AND_MODEL "no-radio" VERSION;

void identity_start(void)
{
    uint32_t serial = eeprom_read_dword(STORED);
    if (serial != ~eeprom_read_dword(STORED_INVERSE)) {
        if (radios_count() == 0) {
            return;
        }
        serial = radios_gather_noise();
        eeprom_update_dword(STORED, serial);
        eeprom_update_dword(STORED_INVERSE, ~serial);
    }
    for (uint8_t i = 0; i < 8; i++, serial <<= 4) {
        const uint8_t digit = (uint8_t)(serial >> 28);
        identity[strlen(MAKER_AND_MODEL) + i] = (char)(digit < 10 ? '0' + digit : 'A' + digit - 10);
    }
}
#endif

const char *board_identity(void)
{
    return identity;
}
