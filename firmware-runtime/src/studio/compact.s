; Revision 2 on a board that has 512 cycles or more for a sample: its RAM, its start-up, and a
; sample interrupt in half the bytes of the ATtiny85's, as the voices share their subroutines.
; `composer::studio::Synth` is its model.
;
;   r11, r12  scratch          X  a voice's state, which the subroutines walk through
;   r13       a voice's level  Y  that voice in the frame
;
; The board gives these, with the registers by their I/O addresses:
;   RAM_START, RAM_END, MCUSR, WATCHDOG, GPIOR0 to GPIOR2, DUTY

.set STACK_LOW, 0x3d
.set STACK_HIGH, 0x3e
.set NOISE_LOW, GPIOR0
.set BASS_AND_SKIN, GPIOR1
.set BACKING, GPIOR2
; The high byte of the addresses of the interrupt's state, and of the first frame.
.set PAGE, RAM_START/256 + 1
; How far past Y the frame lies.
.set FRAME, 30

.section .noinit, "aw", @nobits
.global PLAYER, LUCK, FRAMES
PLAYER: .skip {PLAYER_BYTES}
.org 256*PAGE + 0x3f + FRAME - 17 - RAM_START
NOISE_HIGH: .skip 1
NEXT_BASS_AND_SKIN: .skip 1
SKIN: .skip 2
; A level and a phase each, as far apart as in a frame. The chords have a second note's phase too.
BASS: .skip {VOICE_BYTES}
CHORDS: .skip {VOICE_BYTES}
LEAD: .skip 3
FRAMES: .skip 3*{FRAME_SPACING} + {FRAME_BYTES}
; Not cleared: what it holds after a reset helps to draw another song.
LUCK: .skip 2

.macro store register, value
    .if \register < 0x40
    out \register, \value
    .else
    sts \register + 0x20, \value
    .endif
.endm

; A bootloader comes here by a jump, so the stack pointer and the watchdog may be as it had them.
.macro undo_bootloader
    clr r1
    ldi r30, 0x18
    out MCUSR, r1
    store WATCHDOG, r30
    store WATCHDOG, r1
.endm

.macro start_up
    ldi r26, lo8(RAM_END)
    out STACK_LOW, r26
    ldi r27, hi8(RAM_END)
    out STACK_HIGH, r27
    clr r2
    clr r6
    clr r7
    movw r8, r6
    ldi r26, 0x80
    mov r10, r26
    out NOISE_LOW, r1
    out BASS_AND_SKIN, r1
    ldi r26, lo8(FRAMES)
    ldi r27, hi8(FRAMES)
1:  st -X, r1
    cpi r26, lo8(PLAYER+{SOUND_BYTES}-1)
    brne 1b
    copy_sound
.endm

; Leaves in r10 the sum of a voice's oscillators, and in r13 its level.
.macro oscillators voice
    ldi r26, lo8(\voice)
    rcall first_oscillator
    part \voice\()_SECOND
    rcall second_oscillator
    part \voice\()_THIRD
    rcall third_oscillator
    .ifc \voice, CHORDS
    rjmp PART_CHORDS_SECOND_END
    ; In place of those: the mean of the first note and a second.
    .global PART_HELD
PART_HELD:
    mov r12, r10
    ldd r10, Y+FRAME+{SECOND_NOTE}-{VOICE_BYTES}
    ldd r11, Y+FRAME+{SECOND_NOTE}-{VOICE_BYTES}+1
    rcall advance
    add r10, r12
    asr r10
    .endif
PART_\voice\()_THIRD_END:
PART_\voice\()_SECOND_END:
.endm

.macro sample_interrupt
.global sample
.type sample, @function
sample:
    store DUTY, r10
    in r3, SREG
    movw r4, r30
    .irp register, r26, r27, r28, r29
    push \register
    .endr
    mov r28, r2
    ori r28, 0x3f
    ldi r29, PAGE
    ldi r27, PAGE
    sbrc r2, 0
    rjmp odd_sample

    adiw r28, {VOICE_BYTES}
    oscillators CHORDS
    rcall amplify
    in r10, BASS_AND_SKIN
    add r31, r10
    out BACKING, r31
    adiw r28, {VOICE_BYTES}
    rjmp lead

skin_turn:
    ldi r26, lo8(NEXT_BASS_AND_SKIN)
    ld r10, X+
    out BASS_AND_SKIN, r10
    ldd r10, Y+FRAME+{SKIN_SLOPE}
    ldd r11, Y+FRAME+{SKIN_SLOPE}+1
    rcall advance
    ; Each level gains one unless it is above the frame's, then loses one if it is.
1:  ld r30, X
    ldd r11, Y+FRAME+{LEVEL}
    cp r11, r30
    sbci r30, -1
    cp r11, r30
    sbci r30, 0
    st X, r30
    cpi r26, lo8(LEAD)
    breq lead
    subi r26, -{VOICE_BYTES}
    adiw r28, {VOICE_BYTES}
    rjmp 1b

odd_sample:
    step_noise
    sbrc r2, 1
    rjmp skin_turn
    oscillators BASS
    rcall amplify
    lds r10, SKIN+1
    add r31, r10
    ; Halfway now, and the rest two samples on.
    sts NEXT_BASS_AND_SKIN, r31
    in r10, BASS_AND_SKIN
    asr r10
    asr r31
    adc r31, r10
    out BASS_AND_SKIN, r31
    adiw r28, 2*{VOICE_BYTES}

lead:
    oscillators LEAD
    part FILTER
    damp_filter
    sub r10, r7
    asr r10
    ldd r30, Y+FRAME+{CUTOFF}-2*{VOICE_BYTES}
    rcall multiply
    move_filter
PART_FILTER_END:
    asr r10
    rcall amplify
    lsl r30
    rol r31

    ldd r30, Y+FRAME+{NOISE}-2*{VOICE_BYTES}
    sbrc r2, 0
    ldd r30, Y+FRAME+{NOISE}-2*{VOICE_BYTES}+1
    sbic NOISE_LOW, 0
    neg r30
    in r10, BACKING
    add r30, r10
    add_lead r31

    inc r2
    .irp register, r29, r28, r27, r26
    pop \register
    .endr
    movw r30, r4
    out SREG, r3
    reti
.size sample, . - sample

first_oscillator:
    ld r13, X+
    ldd r10, Y+FRAME+{INCREMENT}
    ldd r11, Y+FRAME+{INCREMENT}+1
; Adds r11:r10 to the phase at X, and reads the wave there into r10.
advance:
    ld r30, X
    add r30, r10
    st X+, r30
    ld r30, X
    adc r30, r11
    st X+, r30
    ldd r31, Y+FRAME+{WAVE}
    lsr r30
    lsr r31
    rol r30
    lpm r10, Z
    ret

third_oscillator:
    ldd r11, Y+FRAME+{SPREAD}
    .rept 3
    sub r30, r11
    .endr
second_oscillator:
    ldd r11, Y+FRAME+{SPREAD}
    add r30, r11
    lpm r11, Z
    asr r11
    add r10, r11
    ret

; ZH = r10 * r13 / 64.
amplify:
    mov r30, r13
    lsl r30
    lsl r30
; ZH:ZL = r10 * ZL. The factor's bits leave ZL as the product's come in.
multiply:
    clr r31
    lsr r30
    ldi r26, 4
2:  .rept 2
    brcc 1f
    add r31, r10
1:  asr r31
    ror r30
    .endr
    dec r26
    brne 2b
    ret
.endm

; These fill the room before the wavetables, which must start a page.
.macro other_tables
    table SKINS
    table STEP_LENGTHS
    table SOUND
.endm
