.section .noinit, "aw", @nobits
.global LIVE_FRAME
LIVE_FRAME: .skip {FRAME_BYTES}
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
    lds r11, LIVE_FRAME+0
    add r4, r11
    lds r11, LIVE_FRAME+1
    adc r5, r11
1:  lds r11, LIVE_FRAME+2
    add r6, r11
    lds r11, LIVE_FRAME+3
    adc r7, r11
    lds r11, LIVE_FRAME+4
    add r8, r11
    lds r11, LIVE_FRAME+5
    adc r9, r11
    lds r10, LIVE_FRAME+6
    sbrs r5, 7
    clr r10
    lds r11, LIVE_FRAME+7
    sbrc r7, 7
    add r10, r11
    lds r11, LIVE_FRAME+8
    sbrc r9, 7
    add r10, r11
    out 0x29, r10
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
