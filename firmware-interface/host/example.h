/* The front-end of the specification's examples, as a board with no hardware. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include "board.h"

#include <stdio.h>
#include <stdlib.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), abort()))

typedef struct {
    tb_mode mode;
    uint16_t links;
    tb_level levels[TB_MAX_LINKS];
    int64_t link_hz[TB_MAX_LINKS];
    bool chains[TB_MAX_LINKS];
    uint32_t measured_from_ms, measured_for_ms;
} example_radio;

typedef struct {
    tb_limits limits;
    uint32_t now_ms;
    bool browned_out, failing;
    example_radio radio;
} example_board;

extern example_board example;

/* Lets time pass, polling the core as seldom as it allows. */
void example_wait(uint32_t duration_ms);

#endif
