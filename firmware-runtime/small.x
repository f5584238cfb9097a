/* The layout of the images under 1 kB: no C start-up, and every table in the first 256 bytes. */

MEMORY {
    flash (rx) : ORIGIN = 0, LENGTH = 8K
    ram (rw!x) : ORIGIN = 0x800060, LENGTH = 512
}

/* The compiler asks for these loops even when nothing is left for them to do. */
__do_copy_data = 0;
__do_clear_bss = 0;

SECTIONS {
    .text : {
        KEEP(*(.vectors))
        *(SORT(.progmem*))
        __tables_end = .;
        . = ALIGN(2);
        KEEP(*(.init2))
        KEEP(*(.init9))
        TUNE = .;  /* patched by --tuning-tone */
        *(.text.composer_tune)
        *(.text .text.*)
    } > flash
    .data : { *(.data .data.* .rodata .rodata.* .bss .bss.*) } > ram AT > flash
    .noinit (NOLOAD) : { *(.noinit) } > ram
    /DISCARD/ : { *(.comment .note.* .stab*) }
}

ASSERT(__tables_end <= 256, "the tables must end within the first 256 bytes of flash")
ASSERT(SIZEOF(.data) == 0, "nothing initialises statics: put tables in flash, and state in State")
