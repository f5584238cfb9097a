// A Wire target with both callbacks, which also speaks as a controller.

#include <Wire.h>

volatile int total;

void received(int count) {
    while (count--) total += Wire.read();
    Serial.println(total);
}

void requested() { Wire.print(total); }

void setup() {
    Serial.begin(115200);
    Wire.begin(8);
    Wire.setWireTimeout(2000, true);
    Wire.onReceive(received);
    Wire.onRequest(requested);
}

void loop() {
    Wire.beginTransmission(9);
    Wire.print(millis());
    Serial.println(Wire.endTransmission());
    Serial.println(Wire.requestFrom(9, 2));
}
