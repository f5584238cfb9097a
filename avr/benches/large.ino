// Fills an Uno: many channels, each with its own code that prints, filters and uses the libraries.

#include <Wire.h>
#include <SoftwareSerial.h>
#include <EEPROM.h>

const int CHANNELS = 67;

SoftwareSerial soft(10, 11);
volatile unsigned long edges;

void edge() { edges++; }

void received(int n) { while (n--) edges += Wire.read(); }

template <int N> __attribute__((noinline)) void channel(Print &out) {
    static float mean;
    long raw = analogRead(N % 6);
    mean += (raw * (N + 1.5) - mean) / 8;
    out.print(F("channel ")); out.print(N); out.print(": ");
    if (N % 4 == 0) out.println(sqrt(mean), 2); else out.println(raw * N / 7);
    if (N % 8 == 1) { String s = "c" + String(raw); s += ';'; out.println(s); }
    if (N % 8 == 2) { Wire.beginTransmission(N); Wire.write(raw); Wire.endTransmission(); }
    if (mean > 900) { tone(8, 200 + N, 5); EEPROM.update(N, raw); }
    channel<N - 1>(out);
}

template <> void channel<0>(Print &) {}

void setup() { Serial.begin(115200); soft.begin(9600); Wire.begin(8); Wire.onReceive(received); attachInterrupt(0, edge, RISING); }

void loop() { channel<CHANNELS>(digitalRead(4) ? (Print &)soft : Serial); }
