; The Digispark's vectors and start-up.

.set RAM_START, 0x60
.set RAM_END, 0x25f
.set GPIOR0, 0x11
.set GPIOR1, 0x12
.set GPIOR2, 0x13
.set WATCHDOG, 0x21
.set DUTY, 0x2e
.set MCUSR, 0x34
.set GIMSK, 0x3b
