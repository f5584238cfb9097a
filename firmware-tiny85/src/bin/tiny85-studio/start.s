; The layout of flash and RAM, and start-up.

.macro table name
    .global \name
\name:
    \name\()_BYTES
    .size \name, . - \name
.endm

; The wavetables must start a page. The sound fills what the interrupt leaves of the one before.
.section .vectors, "ax", @progbits
    table SOUND
.org {WAVES_AT}
    table WAVES
    table SKINS
    table STEP_LENGTHS

.section .noinit, "aw", @nobits
.global PLAYER, KEY, LUCK, FRAMES
PLAYER: .skip {PLAYER_BYTES}
; RAM starts at 0x60. From 0x11f, three instructions find a frame.
.org 0x11f - 0x60
FRAMES: .skip 3*{FRAME_SPACING} + {FRAME_BYTES}
BASS_PHASE: .skip 2
CHORDS_PHASE: .skip 2
SKIN: .skip 2
NOISE: .skip 2
BASS_AND_SKIN: .skip 1
BACKING: .skip 1
SERIAL_CLOCK: .skip 1
SERIAL_BITS: .skip 1
KEY: .skip 1
; Not cleared: what it holds after a reset helps to draw another song.
LUCK: .skip 2

; The compiler asks for these loops even when nothing is left for them to do.
.global __do_copy_data, __do_clear_bss
.set __do_copy_data, 0
.set __do_clear_bss, 0

; The reset vector has cleared r1, the sample count and XH, and set YH.
.section .init2, "ax", @progbits
start:
    clr r6
    clr r7
    movw r8, r6
    movw r12, r6
    ldi r26, 0x80
    mov r10, r26
    ldi r26, lo8(PLAYER)
    ldi r30, lo8(SOUND)
    ldi r31, hi8(SOUND)
1:  lpm r0, Z+
    st X+, r0
    cpi r30, lo8(SOUND+{SOUND_BYTES})
    brne 1b
2:  st X+, r1
    cpi r26, lo8(LUCK)
    brne 2b
