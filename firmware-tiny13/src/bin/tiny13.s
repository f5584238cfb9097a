; Three square waves with levels, and a hi-hat: `composer::voices::Squares`. Beside the common registers,
;   r10      the mix
;   r11      scratch
;   r12      noise

.equ OCR0B, 0x29

.section .vectors, "ax", @progbits
reset:
    clear_first_registers
    rjmp start
    rjmp sample             ; vector 3: Timer0 overflow

.section .init2, "ax", @progbits
start:
    clr r12
    clear_other_registers   ; and on into main

.section .text.sample, "ax", @progbits
sample:
    in r3, SREG
    advance_phases r11, 2
    add r12, r6
    swap r12
    ldd r10, Y+HI_HAT_AT
    and r10, r12
    ldd r11, Y+BASS_LEVEL_AT
    sbrc r8, 7
    add r10, r11
    ldd r11, Y+CHORDS_LEVEL_AT
    sbrc r7, 7
    add r10, r11
    ldd r11, Y+LEAD_LEVEL_AT
    sbrc r9, 7
    add r10, r11
    out OCR0B, r10          ; the timer takes it at its next overflow, so there is no jitter
    inc r2
    out SREG, r3
    reti
