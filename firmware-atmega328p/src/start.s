; The Arduino's vectors and start-up.

.section .vectors, "ax", @progbits
    jmp start

; Timer0's compare match is the fifteenth vector, and no other is enabled.
.org 4*14
    sample_interrupt
    other_tables
.org {WAVES_AT}
    table WAVES

.section .init2, "ax", @progbits
start:
    undo_bootloader
    start_up
