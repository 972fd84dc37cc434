/* The lines that the control pipe takes: RADIO FAULT [NUMBER]. README.md lists them. */
#include "board.h"

#include <stdio.h>
#include <string.h>

static bool apply_to_module(board *self, const char *fault, sx1276 *module)
{
    if (strcmp(fault, "brown-out") == 0) {
        sx1276_reset(module, board_now_s(self));
        board_radios_changed(self);
    } else if (strcmp(fault, "unplug") == 0) {
        module->unplugged = true;
    } else if (strcmp(fault, "stick-power") == 0) {
        module->power_bits_stuck_high = 0x08;
    } else {
        return false;
    }
    return true;
}

static bool apply(board *self, int index, const char *fault, double number)
{
    if (strcmp(fault, "reset") == 0 || strcmp(fault, "hold") == 0) {
        board_reset(self);
        self->held_in_reset = strcmp(fault, "hold") == 0;
    } else if (strcmp(fault, "hang") == 0) {
        board_hang(self);
    } else if (strcmp(fault, "no-pull-down") == 0) {
        self->has_pull_down = false;
    } else if (strcmp(fault, "stick-i2c") == 0 && number >= 0 && number <= 1e9) {
        self->i2c_stuck_for_clocks = (int)number;
    } else if (strcmp(fault, "loss") == 0) {
        air_set_loss_db(index, number);
    } else {
        return number >= 0 && number < self->module_count && apply_to_module(self, fault, &self->modules[(int)number]);
    }
    return true;
}

void faults_obey(char *line, board *boards, int count)
{
    char name[16] = "", fault[16] = "";
    double number = 0;
    sscanf(line, "%15s %15s %lf", name, fault, &number);
    for (int i = 0; i < count; i++) {
        if (strcmp(name, boards[i].name) == 0 && apply(&boards[i], i, fault, number)) {
            records_note_event(&boards[i], "obeyed");
            return;
        }
    }
    fprintf(stderr, "harness: cannot obey '%s'\n", line);
}
