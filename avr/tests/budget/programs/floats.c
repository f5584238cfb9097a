// The floating-point library. Too large for the ATtiny13A.
#include "common.h"
#include <math.h>

volatile float level = 0.5;

ISR(TIM0_OVF_vect) { output++; }

int main(void) {
    start_timer();
    for (;;) {
        stir();
        level = sqrt(fabs(sin(level * input))) / (input + 1.5) + log(input + 1) - exp(level / 9);
        output = level;
    }
}
