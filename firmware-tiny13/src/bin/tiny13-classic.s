; Three square waves at fixed levels: `composer::voices::Squares`. Beside the common registers,
;   r10..r15 the increments, which the main loop writes at their data addresses
;   r16      the mix

.equ OCR0B, 0x29

.section .vectors, "ax", @progbits
reset:
    clear_first_registers
    rjmp start
sample:                     ; vector 3: Timer0 overflow
    in r3, SREG
    sbrc r2, 0              ; the bass sits out every second sample
    rjmp 1f
    add r4, r10
    adc r8, r11
1:  add r5, r12
    adc r7, r13
    add r6, r14
    adc r9, r15
    mov r16, r9
    andi r16, {LEAD_LEVEL}  ; the level is the phase's top bit
    sbrc r8, 7
    subi r16, -{BASS_LEVEL}
    sbrc r7, 7
    subi r16, -{CHORDS_LEVEL}
    out OCR0B, r16          ; the timer takes it at its next overflow, so there is no jitter
    inc r2
    out SREG, r3
    reti

.section .init2, "ax", @progbits
start:
    clear_other_registers   ; and on into main
