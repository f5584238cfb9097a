// Jump tables in the main loop and in a handler, and a constructor.
#include "common.h"

NOINLINE void deep(void) {
    volatile uint8_t room[8];
    room[input & 7] = 1;
    __builtin_avr_delay_cycles(2100); // Long enough to be interrupted.
}

#define CASES(first, rare)                \
    case first + 0: output = 3; break;    \
    case first + 1: output += 7; break;   \
    case first + 2: output ^= 9; break;   \
    case first + 3: output |= 4; break;   \
    case first + 4: rare; break;          \
    case first + 5: output &= 77; break;  \
    case first + 6: PORTB = 2; break;     \
    case first + 7: DDRB = 1; break;      \
    case first + 8: output <<= 1; break;  \
    case first + 9: output = ~output; break;

__attribute__((constructor)) void prepare(void) { input = 9; }

ISR(TIM0_OVF_vect) {
    switch (input & 15) { CASES(0, __builtin_avr_delay_cycles(30)) }
}

int main(void) {
    start_timer();
    for (;;) {
        stir();
        switch (input) { CASES(100, deep()) }
    }
}
