// Objects of several classes behind one pointer, static and on the heap, and a table of commands.

struct Task {
    virtual void run(Print &log) = 0;
    virtual ~Task() {}
};

struct Blink : Task {
    void run(Print &log) override {
        digitalWrite(13, !digitalRead(13));
        log.println(F("blink"));
    }
};

struct Sample : Task {
    byte pin;

    Sample(byte pin) : pin(pin) {}
    void run(Print &log) override { log.println(analogRead(pin) * 0.0049); }
};

// A Print that writes to another.
struct Upper : Print {
    size_t write(uint8_t letter) override { return Serial.write(toupper(letter)); }
} upper;

void uptime() { Serial.println(millis()); }
void greet() { upper.println("hello"); }

const struct {
    char key;
    void (*act)();
} commands[] = {{'u', uptime}, {'g', greet}};

Blink blink;
Task *tasks[3] = {&blink};

void setup() {
    Serial.begin(115200);
    tasks[1] = new Sample(A0);
}

void loop() {
    tasks[2] = new Sample(A1);
    for (Task *task : tasks) task->run(Serial);
    delete tasks[2];
    char key = millis() & 1 ? 'g' : Serial.read();
    for (auto &command : commands)
        if (command.key == key) command.act();
}
