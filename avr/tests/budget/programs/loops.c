// Counted loops in a handler: over voices, with a branch inside, nested, and a shift by a variable.
#include "common.h"

uint8_t phase[3];

ISR(TIM0_OVF_vect) {
    uint8_t mix = 0;
    for (uint8_t voice = 0; voice < 3; voice++) {
        phase[voice] += input;
        if (phase[voice] & 0x80)
            for (uint8_t pulse = 0; pulse < 5; pulse++) PINB = 1;
        mix += phase[voice];
    }
    output = mix << (input & 7);
}

int main(void) {
    start_timer();
    for (;;) stir();
}
