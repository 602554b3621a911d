/* Bodies that attract each other, stepped through time. */
#include "bench.h"
#include <math.h>

#ifndef BODIES
#define BODIES 24
#endif

struct body { double position[3], velocity[3], mass; };

static void advance(struct body *bodies, int count, double step) {
    for (int i = 0; i < count; i++) {
        struct body *a = &bodies[i];
        for (int j = i + 1; j < count; j++) {
            struct body *b = &bodies[j];
            double delta[3], square = 0.01;
            for (int k = 0; k < 3; k++) {
                delta[k] = a->position[k] - b->position[k];
                square += delta[k] * delta[k];
            }
            double pull = step / (square * sqrt(square));
            for (int k = 0; k < 3; k++) {
                a->velocity[k] -= delta[k] * b->mass * pull;
                b->velocity[k] += delta[k] * a->mass * pull;
            }
        }
    }
    for (struct body *b = bodies; b < bodies + count; b++)
        for (int k = 0; k < 3; k++)
            b->position[k] += step * b->velocity[k];
}

int main(int argc, char **argv) {
    int steps = choose_size(argc, 60000, 100);
    static struct body bodies[BODIES];
    for (int i = 0; i < BODIES; i++) {
        bodies[i].mass = 0.5 + random_unit();
        for (int k = 0; k < 3; k++)
            bodies[i].position[k] = 10 * random_unit() - 5;
    }
    while (steps--)
        advance(bodies, BODIES, 0.001);
    for (int i = 0; i < BODIES; i++)
        record_double(bodies[i].position[0] + fabs(bodies[i].velocity[1]));
    return report();
}
