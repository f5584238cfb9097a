// A switch on a variable that stays in a register, and a table of functions in flash.
#include "common.h"

NOINLINE void shallow(void) { output++; }
NOINLINE void deep(void) {
    volatile uint8_t room[8];
    room[input & 7] = 1;
}
void (*const actions[4])(void) PROGMEM = {shallow, shallow, deep, shallow};

int main(void) {
    uint8_t state = 0;
    for (;;) {
        stir();
        switch (state) {
        case 0: state = input > 60 ? 1 : 0; break;
        case 1: output = 1; state = input > 60 ? 2 : 3; break;
        case 2: output += 2; state = 3; break;
        case 3: PORTB = 1; state = input > 60 ? 4 : 0; break;
        case 4: output ^= 4; state = 5; break;
        case 5: DDRB = 1; state = input > 60 ? 6 : 1; break;
        case 6: output |= 6; state = 7; break;
        case 7: PORTB = 7; state = input > 60 ? 8 : 2; break;
        case 8: output &= 8; state = 9; break;
        case 9: ((void (*)(void))pgm_read_word(&actions[input >> 6]))(); state = 0; break;
        }
    }
}
