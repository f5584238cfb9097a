; A triangle, a square and a saw with levels: `composer::voices::Shapes`. Beside the common registers,
;   r10      the mix, kept until the next sample
;   r11, r12 the bass's and the lead's wave
;   r13, r14 their levels
;   r15      level bits done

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
    advance_phases r11
    mov r11, r5
    sbrc r11, 7
    com r11
    lsr r11
    mov r12, r9
    lsr r12
    lsr r12
    ldd r13, Y+BASS_LEVEL_AT
    ldd r14, Y+LEAD_LEVEL_AT
    clr r10
    clr r15
1:  lsr r10                 ; both waves times their top four level bits, by shift and add
    sbrc r13, 3
    add r10, r11
    sbrc r14, 3
    add r10, r12
    lsr r13
    lsr r14
    inc r15
    sbrs r15, 2
    rjmp 1b
    ldd r11, Y+CHORDS_LEVEL_AT
    sbrc r7, 7
    add r10, r11
    inc r2
    out SREG, r3
    reti
