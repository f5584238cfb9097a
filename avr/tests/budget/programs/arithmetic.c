// libgcc's multiplication and division, in the main loop and in a handler.
#include "common.h"

volatile int16_t word = 12345;
volatile int32_t wide = 123456789;

ISR(TIM0_OVF_vect) { word = word / (int8_t)input * word - 1; }

int main(void) {
    start_timer();
    for (;;) {
        stir();
        wide = wide / (input + 1) + word;
    }
}
