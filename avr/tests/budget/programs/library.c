// avr-libc's strings, EEPROM and delays, arguments on the stack, and 64-bit arithmetic. Too large
// for the ATtiny13A.
#include "common.h"
#include <avr/eeprom.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <util/delay.h>

char line[24];
volatile uint64_t huge = 0x123456789abcdef;

NOINLINE int sum(uint8_t count, ...) {
    va_list rest;
    va_start(rest, count);
    int total = 0;
    while (count--) total += va_arg(rest, int);
    va_end(rest);
    return total;
}

NOINLINE void send(const char *text) {
    for (; *text; text++)
        for (uint8_t bit = 1; bit; bit <<= 1) {
            PORTB = (*text & bit) != 0;
            _delay_us(5);
        }
}

ISR(TIM0_OVF_vect) {
    uint8_t window[4];
    for (uint8_t *at = window; at != window + 4; at++) *at = input;
    output = window[output & 3];
}

int main(void) {
    start_timer();
    for (;;) {
        char digits[12];
        stir();
        strcpy_P(line, PSTR("total "));
        send(strcat(line, ltoa(sum(3, input, output, eeprom_read_byte(0)), digits, 10)));
        huge = huge / (input + 1) * 77 + atol(digits);
        _delay_ms(2);
    }
}
