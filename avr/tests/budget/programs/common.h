// Inputs that change all the time, and a timer that interrupts at every point of the main loop.
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/pgmspace.h>
#include <stdint.h>

#ifndef TIMSK
#define TIMSK TIMSK0
#endif
#ifndef TIM0_OVF_vect
#define TIM0_OVF_vect TIMER0_OVF_vect
#endif
#define NOINLINE __attribute__((noinline))

volatile uint8_t input, output;

static inline __attribute__((always_inline)) void start_timer(void) {
    TCCR0B = 2;
    TIMSK |= 1 << TOIE0;
    sei();
}

static inline __attribute__((always_inline)) void stir(void) { input = input * 5 + 1; }
