// Every overload of Serial.print, and an echo of what arrives.

class Point : public Printable {
    int x = analogRead(A0), y = analogRead(A1);

    size_t printTo(Print &out) const override { return out.print(x) + out.print(',') + out.print(y); }
};

void setup() {
    Serial.begin(115200);
    Serial.println(F("ready"));
}

void loop() {
    Serial.print("time ");
    Serial.print(millis());
    Serial.print(' ');
    Serial.print(-analogRead(A0));
    Serial.print(micros(), HEX);
    Serial.println(analogRead(A1) / 3.7, 3);
    Serial.println(Point());
    while (Serial.available()) Serial.write(Serial.read());
    Serial.flush();
}
