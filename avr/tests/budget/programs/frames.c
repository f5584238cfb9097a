// Frames of each size that avr-gcc builds differently, and a tail call.
#include "common.h"

#define FRAME(name, size, then)      \
    NOINLINE void name(void) {       \
        volatile uint8_t room[size]; \
        room[input % size] = input;  \
        then;                        \
        output = room[0];            \
    }

FRAME(one, 1, )
FRAME(two, 2, one())
FRAME(large, (RAMEND > 255 ? 256 : 16), one())
NOINLINE void tail(void) { stir(); large(); }
ISR(TIM0_OVF_vect) { output++; }

int main(void) {
    start_timer();
    for (;;) {
        two();
        tail();
    }
}
