; A triangle, a square and a saw with levels: `composer::voices::Shapes`. Beside the common registers,
;   r10      the mix, kept until the next sample
;   r12, r13 the bass's and the lead's wave
;   r11, r14 their levels
;   r16      level bits left

.equ OCR1A, 0x2e

.section .vectors, "ax", @progbits
reset:
    clear_first_registers
    movw r4, r0
    movw r6, r0
    rjmp start
    rjmp sample             ; vector 5: Timer0 overflow

.section .init2, "ax", @progbits
start:
    clr r2
    movw r10, r0
    movw r8, r0             ; and on into main

.section .text.sample, "ax", @progbits
sample:
    out OCR1A, r10          ; first, so that its time never depends on the work below
    in r3, SREG
    advance_phases r11, 2
    movw r12, r8
    sbrc r12, 7
    com r12                 ; the second half of the bass's ramp runs backwards: a triangle
    lsr r12
    lsr r13
    lsr r13
    ldd r11, Y+BASS_LEVEL_AT
    ldd r14, Y+LEAD_LEVEL_AT
    clr r10
    ldi r16, 4
1:  lsr r10                 ; both waves times their top four level bits, by shift and add
    sbrc r11, 2
    add r10, r12
    sbrc r14, 3
    add r10, r13
    lsr r11
    lsr r14
    dec r16
    brne 1b
    ldd r11, Y+CHORDS_LEVEL_AT
    lsr r11
    sbrc r7, 7
    add r10, r11
    inc r2
    out SREG, r3
    reti
