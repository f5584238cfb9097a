// String, and so the heap: building, searching, cutting and parsing.

String line;

void setup() {
    Serial.begin(115200);
    Serial.setTimeout(2);
    line.reserve(20);
}

void loop() {
    line = "level=" + String(analogRead(A0)) + ";volts=" + String(analogRead(A1) / 204.8, 2);
    line += Serial.readStringUntil('\n');
    line.replace("level", "reading");
    line.toUpperCase();
    line.trim();
    String value = line.substring(line.indexOf('=') + 1, line.indexOf(';'));
    Serial.println(line);
    Serial.println(value.toInt() + value.toFloat() + Serial.parseInt());
}
