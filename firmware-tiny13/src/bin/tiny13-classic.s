.section .noinit, "aw", @nobits
STATE: .skip {STATE_BYTES}

.section .vectors, "ax", @progbits
reset:
    clr r1
    clr r2
    rjmp start
sample:
    in r3, 0x3f
    sbrc r2, 0
    rjmp 1f
    add r4, r10
    adc r5, r11
1:  add r6, r12
    adc r7, r13
    add r8, r14
    adc r9, r15
    clr r16
    sbrc r5, 7
    subi r16, -{BASS_LEVEL}
    sbrc r7, 7
    subi r16, -{CHORDS_LEVEL}
    sbrc r9, 7
    subi r16, -{LEAD_LEVEL}
    out 0x29, r16
    inc r2
    out 0x3f, r3
    reti

.section .init2, "ax", @progbits
start:
    clr r0
    movw r4, r0
    movw r6, r0
    movw r8, r0
    ldi r24, lo8(STATE)
    ldi r25, hi8(STATE)
