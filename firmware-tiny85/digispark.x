/* The Digispark's layout. It lets the tuning fill the last bytes before the wavetables' page. */

MEMORY {
    flash (rx) : ORIGIN = 0, LENGTH = 8K
    ram (rw!x) : ORIGIN = 0x800060, LENGTH = 512
}

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(.progmem.data.TUNING)
        . = WAVES_AT;
        KEEP(*(.waves))
        *(.progmem*)
        . = ALIGN(2);
        *(.text .text.*)
    } > flash
    .data : { *(.data .data.* .rodata .rodata.* .bss .bss.*) } > ram AT > flash
    .noinit (NOLOAD) : { *(.noinit) } > ram
    /DISCARD/ : { *(.comment .note.* .stab*) }
}

ASSERT(SIZEOF(.data) == 0, "nothing initialises statics: put tables in flash")
