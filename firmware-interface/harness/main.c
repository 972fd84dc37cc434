/*
 * Runs one unmodified firmware image as an access point and two users, in real time.
 *
 * The boards never run ahead of the wall's clock, and input is taken only once they have caught up with it. So on a loaded
 * machine a request can be late, but nothing ever happens early.
 */
#include "board.h"
#include "random.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

enum { BOARDS = 3, SLICE_CYCLES = CLOCK_HZ / 1000, BOOT_CYCLES = CLOCK_HZ / 5 };

/* Waking up is most of an idle harness's cost, so it does that seldom unless an exchange may be under way. */
enum { ACTIVE_PAUSE_MS = 1, IDLE_PAUSE_MS = 20, ACTIVE_CYCLES = CLOCK_HZ / 20 };

static board boards[BOARDS] = {
    {.name = "ap", .module_count = 4},
    {.name = "ue1", .module_count = 2},
    {.name = "ue2", .module_count = 2},
};
static uint64_t cycles, active_until;

static double seconds_on(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void run_until(uint64_t end)
{
    while (cycles < end) {
        cycles = end - cycles > SLICE_CYCLES ? cycles + SLICE_CYCLES : end;
        for (int i = 0; i < BOARDS; i++) {
            board_run_until(&boards[i], cycles);
            if (boards[i].output_count > 0 || !serial_wants_input(&boards[i])) {
                active_until = cycles + ACTIVE_CYCLES;
            }
            serial_flush(&boards[i]);
        }
    }
}

static void read_control(int pipe)
{
    static char line[80];
    static size_t length;
    for (char byte; read(pipe, &byte, 1) == 1;) {
        if (byte == '\n') {
            line[length] = '\0';
            length = 0;
            faults_obey(line, boards, BOARDS);
        } else if (length < sizeof line - 1) {
            line[length++] = byte;
        }
    }
}

_Noreturn static void serve(int control, double start_s)
{
    for (;;) {
        struct pollfd waits[BOARDS + 1] = {[BOARDS] = {control, POLLIN, 0}};
        for (int i = 0; i < BOARDS; i++) {
            waits[i] = (struct pollfd){boards[i].terminal, serial_wants_input(&boards[i]) ? POLLIN : 0, 0};
        }
        poll(waits, BOARDS + 1, cycles < active_until ? ACTIVE_PAUSE_MS : IDLE_PAUSE_MS);

        /* Only what had arrived before the clock is read may be delivered at that time. */
        int arrived[BOARDS];
        for (int i = 0; i < BOARDS; i++) {
            arrived[i] = serial_waiting(&boards[i]);
        }
        run_until((uint64_t)((seconds_on(CLOCK_MONOTONIC) - start_s) * CLOCK_HZ));
        for (int i = 0; i < BOARDS; i++) {
            if (arrived[i] > 0) {
                serial_take_input(&boards[i], arrived[i]);
                active_until = cycles + ACTIVE_CYCLES;
            }
        }
        if (waits[BOARDS].revents & POLLIN) {
            read_control(control);
        }
    }
}

int main(int count, char **arguments)
{
    static elf_firmware_t firmware;
    const pinout *pins = count == 4 || count == 5 ? pinout_of(arguments[1]) : NULL;
    if (!pins) {
        fputs("usage: harness atmega328p|atmega2560 FIRMWARE.elf NEW-FOLDER [SEED]\n", stderr);
        return 2;
    }
    const char *folder = arguments[3];
    uint64_t seed = count == 5 ? strtoull(arguments[4], NULL, 10) : 1;
    if (access(arguments[2], R_OK) != 0 || (errno = ENOEXEC, elf_read_firmware(arguments[2], &firmware) != 0)) {
        die(arguments[2]);
    }
    if (mkdir(folder, 0700) != 0 || mkfifo(path_in(folder, "control"), 0600) != 0) {
        die(folder);
    }

    /* The boards were switched on a moment ago, and have started by the time that truth.json appears. */
    const double boot_s = (double)BOOT_CYCLES / CLOCK_HZ, start_s = seconds_on(CLOCK_MONOTONIC) - boot_s;
    records_open(folder, seconds_on(CLOCK_REALTIME) - boot_s);
    air_connect(boards, BOARDS);
    for (int i = 0; i < BOARDS; i++) {
        char port[32];
        snprintf(port, sizeof port, "testbed-%s", boards[i].name);
        boards[i].pins = pins;
        boards[i].has_pull_down = true;
        board_make(&boards[i], &firmware, branch(&seed));
        serial_attach(&boards[i], path_in(folder, port));
    }
    const int control = open(path_in(folder, "control"), O_RDWR | O_NONBLOCK);
    run_until(BOOT_CYCLES);
    records_write_truth(folder, boards, BOARDS);
    serve(control, start_s);
}
