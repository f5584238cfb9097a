; What the studio's assembly needs to know of the ATmega328P.

.set RAM_START, 0x100
.set RAM_END, 0x8ff
.set GPIOR0, 0x1e
.set GPIOR1, 0x2a
.set GPIOR2, 0x2b
.set MCUSR, 0x34
.set WATCHDOG, 0x40
; OCR1AL. In 8-bit PWM the high byte is ignored.
.set DUTY, 0x68
