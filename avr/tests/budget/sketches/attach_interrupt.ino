// Handlers that are attached, replaced and detached. The pins are outputs, so they fire themselves.

volatile unsigned long last, gap;
volatile byte count;

void measure() {
    unsigned long now = micros();
    gap = now - last;
    last = now;
}

void tally() { count++; }

void report() { Serial.println(gap); }

void setup() {
    Serial.begin(115200);
    pinMode(2, OUTPUT);
    pinMode(3, OUTPUT);
    attachInterrupt(digitalPinToInterrupt(2), measure, RISING);
}

void loop() {
    attachInterrupt(digitalPinToInterrupt(3), count & 1 ? report : tally, CHANGE);
    digitalWrite(2, !digitalRead(2));
    digitalWrite(3, !digitalRead(3));
    detachInterrupt(digitalPinToInterrupt(3));
    Serial.println(count++);
}
