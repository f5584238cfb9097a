// A tune from a table, played by Timer2's interrupt.

const unsigned notes[] = {220, 262, 294, 311, 330, 392};

void setup() {}

void loop() {
    for (unsigned note : notes) {
        tone(8, note, 15);
        delay(20);
    }
    noTone(8);
    analogWrite(9, random(256));
}
