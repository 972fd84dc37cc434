/* The cabled set-up: every user's modules reach every module of the access point through that user's attenuator. */
#include "board.h"

#include <math.h>

static const board *all;
static int board_count;
static double losses_db[] = {0, 78, 86};

double air_loss_db(int user)
{
    return losses_db[user];
}

void air_set_loss_db(int user, double loss_db)
{
    losses_db[user] = loss_db;
}

static double hear_w(const sx1276 *receiver)
{
    double sum_w = 0;
    for (int user = 1; user < board_count; user++) {
        for (int i = 0; i < all[user].module_count; i++) {
            const sx1276 *sender = &all[user].modules[i];
            if (sx1276_in_tx(sender)) {
                /* The combiner's ports differ a little, so that a user's links do too. */
                const double gain = pow(10, -(losses_db[user] + 1.3 * i) / 10);
                sum_w += sx1276_output_w(sender) * gain * sx1276_passes(receiver, sx1276_carrier_hz(sender));
            }
        }
    }
    return sum_w;
}

static double hear_nothing(const sx1276 *receiver)
{
    (void)receiver;
    return 0;
}

void air_connect(board *boards, int count)
{
    all = boards;
    board_count = count;
    for (int b = 0; b < count; b++) {
        for (int i = 0; i < boards[b].module_count; i++) {
            boards[b].modules[i].hear_w = b == 0 ? hear_w : hear_nothing;
        }
    }
}
