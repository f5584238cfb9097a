    point_y_at_leader
; The interrupt keeps Y, and the player starts in the same page. So the build step may move Y about.
.set Y_MAY_MOVE, 1
.if RAM_START + {LEADER_AT} > 0xff
.error "the leader has left the first page"
.endif

; Micronucleus takes the first word, and before version 2 the third too. It wants a jump in each.
.section .vectors, "ax", @progbits
    rjmp start
    rjmp start
    rjmp start
start:
    undo_bootloader
    ; The bootloader watches USB with the pin change interrupt.
    out GIMSK, r1
    rjmp go_on

; Timer0's compare match is the eleventh vector, and no other is enabled.
.org 2*10
    sample_interrupt
go_on:
    start_up
    ldi r28, lo8(Y_POINTS_AT)
    ldi r29, hi8(Y_POINTS_AT)
    rjmp main
    other_tables

.global WAVES_AT
.set WAVES_AT, {WAVES_AT}
.section .waves, "a", @progbits
    table WAVES
