; Start-up and flash reads for the images under 1 kB. Every sample interrupt keeps
;   r2       the count of samples, which the main loop reads at data address 2
;   r3       SREG, while it runs
;   r4..r6   the low bytes of the phases of bass, chords and lead
;   r7..r9   the high bytes of the phases of chords, bass and lead

.equ SREG, 0x3f

; The only vector in use is the timer's, so start-up begins in the slots before it. The chip
; itself sets the stack pointer.
.macro clear_first_registers
    clr r0
    clr r1
.endm

.macro clear_other_registers
    clr r2
    movw r4, r0
    movw r6, r0
    movw r8, r0
.endm

; Advances the phases by the increments of the live frame, which lies at Y+1.
.macro advance_phases scratch
    sbrc r2, 0              ; the bass sits out every second sample
    rjmp 1f
    ldd \scratch, Y+1
    add r4, \scratch
    ldd \scratch, Y+2
    adc r8, \scratch
1:  ldd \scratch, Y+3
    add r5, \scratch
    ldd \scratch, Y+4
    adc r7, \scratch
    ldd \scratch, Y+5
    add r6, \scratch
    ldd \scratch, Y+6
    adc r9, \scratch
.endm

.equ BASS_LEVEL_AT, 7
.equ CHORDS_LEVEL_AT, 8
.equ LEAD_LEVEL_AT, 9
.equ HI_HAT_AT, 10

; Reads the word at the flash address in r30 into r25:r24, for `composer::read!`.
.section .text.composer_read_first_page, "ax", @progbits
.global composer_read_first_page
composer_read_first_page:
    ldi r31, 0
    lpm r24, Z+
    lpm r25, Z
    ret
