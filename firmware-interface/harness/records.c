/* What the harness writes for tests to read: air.jsonl, events.jsonl and truth.json. */
#include "board.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static FILE *air, *events;
static double started_s;

void die(const char *what)
{
    perror(what);
    exit(1);
}

const char *path_in(const char *folder, const char *name)
{
    char *path;
    if (asprintf(&path, "%s/%s", folder, name) < 0) {
        die(name);
    }
    return path;
}

static FILE *create(const char *folder, const char *name)
{
    FILE *file = fopen(path_in(folder, name), "wx");
    if (!file) {
        die(path_in(folder, name));
    }
    setlinebuf(file);
    return file;
}

void records_open(const char *folder, double unix_start_s)
{
    air = create(folder, "air.jsonl");
    events = create(folder, "events.jsonl");
    started_s = unix_start_s;
}

void records_note_air(board *self)
{
    for (int i = 0; i < self->module_count; i++) {
        const sx1276 *module = &self->modules[i];
        const double output_w = sx1276_in_tx(module) ? sx1276_output_w(module) : -1;
        if (output_w != self->noted_output_w[i]) {
            self->noted_output_w[i] = output_w;
            fprintf(air, "{\"time_s\":%.6f,\"radio\":\"%s\",\"link\":%d,", started_s + board_now_s(self), self->name, i);
            fprintf(air, "\"transmitting\":%s,\"rf_w\":%.9g,\"frequency_hz\":%.0f}\n", output_w >= 0 ? "true" : "false",
                fmax(0, output_w), sx1276_carrier_hz(module));
        }
    }
}

void records_note_event(const board *self, const char *event)
{
    fprintf(events, "{\"time_s\":%.6f,\"radio\":\"%s\",\"event\":\"%s\"}\n", started_s + board_now_s(self), self->name, event);
}

/* Whole draws, as a perfect monitor would read them. How they split into the model's parameters is the reader's business. */
static void write_radio(FILE *file, const board *self, int index)
{
    const sx1276_batch *batch = &self->modules[0].batch;
    const double others_a = (self->module_count - 1) * batch->standby_a;
    const struct {
        const char *name;
        double load_a;
    } states[] = {
        {"asleep_w", self->module_count * SX1276_SLEEP_A},
        {"awake_w", others_a + batch->standby_a},
        {"one_chain_w", others_a + batch->receive_a},
        {"all_chains_w", self->module_count * batch->receive_a},
        {"one_link_at_no_output_w", others_a + sx1276_transmit_a(batch, 0)},
        {"all_links_at_most_w", self->module_count * sx1276_transmit_a(batch, pow(10, 1.7 - 3))},
    };
    fprintf(file, "{\"name\":\"%s\",\"loss_db\":%g,", self->name, air_loss_db(index));
    for (size_t i = 0; i < sizeof states / sizeof *states; i++) {
        fprintf(file, "\"%s\":%.9g,", states[i].name, ina219_load_w(states[i].load_a));
    }
    fputs("\"one_link\":[", file);
    for (int dbm = 2; dbm <= 17; dbm++) {
        const double output_w = pow(10, dbm / 10.0 - 3);
        fprintf(file, "%s{\"rf_w\":%.9g,\"supply_w\":%.9g}", dbm > 2 ? "," : "", output_w,
            ina219_load_w(others_a + sx1276_transmit_a(batch, output_w)));
    }
    fputs("]}", file);
}

void records_write_truth(const char *folder, const board *boards, int count)
{
    FILE *file = create(folder, "truth.part");
    for (int i = 0; i < count; i++) {
        fputs(i == 0 ? "{\"radios\":[\n" : ",\n", file);
        write_radio(file, &boards[i], i);
    }
    fputs("\n]}\n", file);
    if (fclose(file) != 0 || rename(path_in(folder, "truth.part"), path_in(folder, "truth.json")) != 0) {
        die("truth.json");
    }
}
