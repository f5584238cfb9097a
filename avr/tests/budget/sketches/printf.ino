// avr-libc's formatted output, into a buffer and through a stream's function pointer.

FILE stream;

int put(char letter, FILE *) { return Serial.write(letter) != 1; }

void setup() {
    Serial.begin(115200);
    fdev_setup_stream(&stream, put, nullptr, _FDEV_SETUP_WRITE);
    stdout = &stream;
}

void loop() {
    char text[24], volts[10];
    snprintf(text, sizeof text, "%lu %s", millis(), dtostrf(analogRead(A0) / 204.8, 4, 2, volts));
    printf("%s %04x\n", text, analogRead(A1));
}
