//! The only code that touches simavr.
//!
//! A [`Core`] owns one `avr_t` and all that hangs on it, so the pointers in it are valid until it is
//! dropped. simavr runs only inside `&mut self` methods and keeps no state between instances.

use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::ptr::null_mut;
use std::rc::Rc;

use simavr_ffi as ffi;

use super::io::SPL;
use crate::Chip;
use crate::chip::Peripherals;

const IO_START: u16 = 0x20;
const RAMPZ: u16 = 0x5B;
/// All that `lpm` can address. simavr does not check its index.
const LPM_SPACE: usize = 0x1_0000;
const INTERRUPT_FLAG: usize = 7;

unsafe extern "C" {
    // Declared in `sim_core.h`, which the bindings leave out.
    fn avr_run_one(avr: *mut ffi::avr_t) -> u32;
    fn free(memory: *mut c_void);
}

/// The I/O registers but for the stack pointer and `SREG`, which belong to the instruction set.
pub(super) fn is_peripheral(chip: Chip, address: u16) -> bool {
    (IO_START..chip.ram_start()).contains(&address) && !(SPL..SPL + 3).contains(&address)
}

/// One turn of a timer.
#[derive(Debug, Clone, Copy)]
pub(super) struct Period {
    pub start: u64,
    pub cycles: u64,
}

/// A port's letter, and a bit of it.
pub(super) type Pin = (char, u8);

/// How the program has set a UART up.
pub(super) struct Uart {
    pub data_register: u16,
    pub is_sending: bool,
    pub bit_cycles: u32,
}

/// The state after an instruction.
pub(super) struct Executed {
    pub pc: u32,
    pub cycle: u64,
    /// Address and value of its write to a peripheral's register, which has yet to be passed to
    /// [`Core::write_peripheral`] or to a model of our own.
    pub write: Option<(u16, u8)>,
    pub interrupt_is_queued: bool,
}

/// Address and value of a write that an instruction made and no peripheral has seen yet.
type HeldWrite = Cell<Option<(u16, u8)>>;

pub(super) struct Core {
    avr: *mut ffi::avr_t,
    chip: Chip,
    pub registers: &'static Peripherals,
    /// In the order of their numbers.
    timers: Vec<*mut ffi::avr_timer_t>,
    ports: Vec<*mut ffi::avr_ioport_t>,
    /// UART 0, or null.
    uart: *mut ffi::avr_uart_t,
    eeprom: *mut ffi::avr_eeprom_t,
    adc: *mut ffi::avr_adc_t,
    /// In an `Rc`, because simavr keeps its address.
    held: Rc<HeldWrite>,
    /// simavr's own write handlers, for the I/O registers in order.
    handlers: Vec<(ffi::avr_io_write_t, *mut c_void)>,
    /// simavr's own flash buffer, given back before it frees it.
    own_flash: *mut u8,
    flash: Vec<u8>,
}

unsafe extern "C" fn hold_write(_: *mut ffi::avr_t, address: u16, value: u8, held: *mut c_void) {
    // SAFETY: `Core::new` registers this function with the address of `Core::held` alone.
    unsafe { &*held.cast::<HeldWrite>() }.set(Some((address, value)));
}

impl Core {
    /// A chip just powered up. Flash past `program` is erased.
    pub fn new(chip: Chip, registers: &'static Peripherals, program: &[u8]) -> Self {
        let name = std::ffi::CString::new(chip.name()).expect("a chip's name is plain text");
        let mut flash = program.to_vec();
        flash.resize(chip.flash_bytes() as usize, 0xFF);
        // The chip ignores the address bits that it has no use for.
        let flash = flash.repeat(LPM_SPACE.div_ceil(flash.len()));

        // SAFETY: simavr knows every chip that has `Peripherals` by this name, and
        // returns a fresh instance that is ours alone.
        let avr = unsafe {
            let avr = ffi::avr_make_mcu_by_name(name.as_ptr());
            assert!(!avr.is_null(), "simavr was built without the {chip}");
            ffi::avr_init(avr);
            (*avr).set_log(0);
            avr
        };
        let mut core = Self {
            avr,
            chip,
            registers,
            timers: Vec::new(),
            ports: Vec::new(),
            uart: null_mut(),
            eeprom: null_mut(),
            adc: null_mut(),
            held: Rc::default(),
            handlers: Vec::new(),
            own_flash: null_mut(),
            flash,
        };
        let flash = core.flash.as_mut_ptr();
        core.own_flash = std::mem::replace(&mut core.avr_mut().flash, flash);
        core.find_peripherals();
        core.hold_writes();
        core
    }

    fn find_peripherals(&mut self) {
        let mut module = self.avr().io_port;
        while !module.is_null() {
            // SAFETY: the list's nodes are parts of the instance, and each names its kind.
            let (kind, next) = unsafe { (CStr::from_ptr((*module).kind), (*module).next) };
            // Each peripheral's struct starts with its list node.
            match kind.to_bytes() {
                b"timer" => self.timers.push(module.cast()),
                b"port" => self.ports.push(module.cast()),
                b"uart" => {
                    // SAFETY: part of the instance.
                    let uart = unsafe { &mut *module.cast::<ffi::avr_uart_t>() };
                    // Its flags would make it print, and sleep when it is polled.
                    uart.flags = 0;
                    if uart.name as u8 == b'0' {
                        self.uart = module.cast();
                    }
                }
                b"eeprom" => self.eeprom = module.cast(),
                b"adc" => self.adc = module.cast(),
                _ => {}
            }
            module = next;
        }
        // SAFETY: the timers are parts of the instance.
        (self.timers).sort_by_key(|&timer| unsafe { (*timer).name });
        assert!(!self.adc.is_null() && !self.eeprom.is_null());

        // simavr makes PWM by writing the port, which no chip does, and which takes much of its time.
        for (&timer, &port) in self
            .timers
            .iter()
            .flat_map(|timer| self.ports.iter().map(move |port| (timer, port)))
        {
            // SAFETY: a timer has one output line for each of its compare units, and a port a
            // line for each of the 8 bits that `com_pin` can name.
            unsafe {
                for (unit, compare) in (*timer).comp.iter().enumerate() {
                    let output = (*timer).io.irq.add(ffi::TIMER_IRQ_OUT_COMP as usize + unit);
                    let pin = (*port).io.irq.add(compare.com_pin.bit() as usize);
                    ffi::avr_unconnect_irq(output, pin);
                }
            }
        }
    }

    fn hold_writes(&mut self) {
        let held = Rc::as_ptr(&self.held).cast_mut().cast();
        let chip = self.chip;
        self.handlers = (IO_START..chip.ram_start())
            .zip(&mut self.avr_mut().io)
            .map(|(address, register)| {
                let own = (register.w.c, register.w.param);
                if is_peripheral(chip, address) {
                    register.w.c = Some(hold_write);
                    register.w.param = held;
                }
                own
            })
            .collect();
    }

    #[inline]
    fn avr(&self) -> &ffi::avr_t {
        // SAFETY: valid until drop, and simavr cannot run while `self` is borrowed.
        unsafe { &*self.avr }
    }

    #[inline]
    fn avr_mut(&mut self) -> &mut ffi::avr_t {
        // SAFETY: as in `avr`, and the borrow is unique.
        unsafe { &mut *self.avr }
    }

    /// Registers, I/O registers and RAM.
    #[inline]
    pub fn data(&self) -> &[u8] {
        let avr = self.avr();
        // SAFETY: `avr_init` allocates and clears `ramend + 1` bytes.
        unsafe { std::slice::from_raw_parts(avr.data, usize::from(avr.ramend) + 1) }
    }

    #[inline]
    pub fn data_mut(&mut self) -> &mut [u8] {
        let avr = self.avr_mut();
        // SAFETY: as in `data`, and the borrow is unique.
        unsafe { std::slice::from_raw_parts_mut(avr.data, usize::from(avr.ramend) + 1) }
    }

    #[inline]
    pub fn get(&self, address: u16) -> u8 {
        self.data()[usize::from(address)]
    }

    /// Stores a byte with no effect on any peripheral.
    #[inline]
    pub fn set(&mut self, address: u16, value: u8) {
        self.data_mut()[usize::from(address)] = value;
    }

    #[inline]
    pub fn pc(&self) -> u32 {
        self.avr().pc
    }

    pub fn set_pc(&mut self, pc: u16) {
        self.avr_mut().pc = pc.into();
    }

    #[inline]
    pub fn cycle(&self) -> u64 {
        self.avr().cycle
    }

    #[inline]
    pub fn set_cycle(&mut self, cycle: u64) {
        self.avr_mut().cycle = cycle;
    }

    /// Only the watchdog depends on it.
    pub fn set_frequency(&mut self, hz: u32) {
        self.avr_mut().frequency = hz;
    }

    /// Bytes between the end of RAM and the stack pointer, or `None` if that has left RAM.
    #[inline]
    pub fn stack_depth(&self) -> Option<u16> {
        let pointer = u16::from_le_bytes([self.get(SPL), self.get(SPL + 1)]);
        let depth = self.avr().ramend.checked_sub(pointer)?;
        (pointer >= self.chip.ram_start() - 1).then_some(depth)
    }

    #[inline]
    pub fn interrupts_enabled(&self) -> bool {
        self.avr().sreg[INTERRUPT_FLAG] != 0
    }

    /// Drops the bits of `RAMPZ` that the chip lacks, so that `elpm` stays inside the flash.
    pub fn wrap_far_address(&mut self) {
        let pages = (self.flash.len() / LPM_SPACE) as u8;
        self.set(RAMPZ, self.get(RAMPZ) % pages);
    }

    /// Runs one instruction.
    ///
    /// # Safety
    /// The instruction must be one that the chip has, and `elpm` must follow
    /// [`Self::wrap_far_address`]: simavr would read outside its flash. `spm` must have an address
    /// of 16 bits.
    #[inline]
    pub unsafe fn execute(&mut self) -> Executed {
        // SAFETY: simavr checks `pc` and wraps data addresses; `flash` covers all that `lpm` and `spm` reach.
        let next = unsafe { avr_run_one(self.avr) };
        let write = self.held.take();
        let avr = self.avr_mut();
        avr.pc = next;
        // Sleep is the machine's business.
        avr.state = ffi::cpu_Running as i32;
        Executed {
            pc: next,
            cycle: avr.cycle,
            write,
            interrupt_is_queued: avr.interrupt_state != 0,
        }
    }

    pub fn write_peripheral(&mut self, address: u16, value: u8) {
        match self.handlers[usize::from(address - IO_START)] {
            // SAFETY: simavr's handler for this address, with the parameter that it registered.
            (Some(handler), parameter) => unsafe { handler(self.avr, address, value, parameter) },
            (None, _) => self.set(address, value),
        }
    }

    /// When a peripheral of simavr's next has something to do.
    #[inline]
    pub fn next_event(&self) -> u64 {
        // SAFETY: null, or a slot inside the instance.
        unsafe { self.avr().cycle_timers.timer.as_ref() }.map_or(u64::MAX, |timer| timer.when)
    }

    /// Lets the peripherals catch up. Returns false if the watchdog has reset the chip.
    pub fn run_events(&mut self) -> bool {
        let now = self.cycle();
        // SAFETY: a valid instance.
        unsafe { ffi::avr_cycle_timer_process(self.avr) };
        // A reset shows as simavr starting its count again.
        let was_reset = self.cycle() < now;
        self.set_cycle(now);
        !was_reset
    }

    /// Pushes the return address and goes to the vector if an interrupt is due, in no time at all.
    #[inline]
    pub fn enter_interrupt(&mut self) -> bool {
        if self.avr().interrupt_state == 0 || !self.interrupts_enabled() {
            return false;
        }
        // SAFETY: a valid instance.
        unsafe { ffi::avr_service_interrupts(self.avr) };
        !self.interrupts_enabled()
    }

    /// Whether [`Self::enter_interrupt`] has more to look at before time passes.
    pub fn interrupt_is_queued(&self) -> bool {
        self.avr().interrupt_state != 0
    }

    /// Queues the interrupts whose flag was set before they were enabled, which simavr forgets.
    pub fn queue_flagged_interrupts(&mut self) {
        for index in 0..usize::from(self.avr().interrupts.vector_count) {
            let vector = self.avr().interrupts.vector[index];
            // SAFETY: the first `vector_count` entries point into the instance.
            let bits = unsafe { [(*vector).enable, (*vector).raised] };
            if bits.iter().all(|bit| self.is_set(bit)) {
                // SAFETY: a vector of this instance. One that is queued already stays so.
                unsafe { ffi::avr_raise_interrupt(self.avr, vector) };
            }
        }
    }

    fn is_set(&self, bit: &ffi::avr_regbit_t) -> bool {
        bit.reg() != 0 && self.data()[bit.reg() as usize] >> bit.bit() & 1 != 0
    }

    /// The number of the timer that paces the samples: the first with an interrupt enabled.
    pub fn pacing_timer(&self) -> usize {
        let interrupts = |&timer: &*mut ffi::avr_timer_t| {
            // SAFETY: part of the instance.
            let timer = unsafe { &*timer };
            let compares = timer.comp.iter().map(|compare| &compare.interrupt);
            compares
                .chain([&timer.overflow, &timer.icr])
                .any(|vector| self.is_set(&vector.enable))
        };
        match self.registers.any_timer_paces {
            true => self.timers.iter().position(interrupts).unwrap_or(0),
            false => 0,
        }
    }

    /// A timer's present period, if it runs.
    pub fn timer_period(&self, number: usize) -> Option<Period> {
        // SAFETY: part of the instance.
        let timer = unsafe { &*self.timers[number] };
        (timer.tov_cycles > 1).then_some(Period {
            start: timer.tov_base,
            cycles: timer.tov_cycles,
        })
    }

    fn port(&self, letter: char) -> Option<*mut ffi::avr_ioport_t> {
        // SAFETY: the ports are parts of the instance.
        let is_it =
            |&port: &*mut ffi::avr_ioport_t| unsafe { (*port).name } as u8 as char == letter;
        self.ports.iter().copied().find(is_it)
    }

    pub fn has_pin(&self, (port, bit): Pin) -> bool {
        let bits = match port {
            'B' => self.registers.port_b_pins,
            _ => 8,
        };
        self.port(port).is_some() && bit < bits
    }

    /// Holds a pin at a level, against its pull-up.
    pub fn drive_pin(&mut self, (letter, bit): Pin, high: bool) {
        assert!(self.has_pin((letter, bit)));
        let port = self.port(letter).expect("it has the pin");
        // SAFETY: the port is part of the instance, and its first 8 lines are the pins.
        unsafe {
            let external = &mut (*port).external;
            external.pull_mask |= 1 << bit;
            external.pull_value = external.pull_value & !(1 << bit) | u8::from(high) << bit;
            ffi::avr_raise_irq((*port).io.irq.add(bit.into()), high.into());
        }
    }

    /// The first UART, if the chip has one.
    pub fn uart(&self) -> Option<Uart> {
        // SAFETY: null, or part of the instance.
        let uart = unsafe { self.uart.as_ref() }?;
        let [low, high] = [&uart.ubrrl, &uart.ubrrh].map(|half| self.get(half.reg() as u16));
        let clocks = if self.is_set(&uart.u2x) { 8 } else { 16 };
        Some(Uart {
            data_register: uart.r_udr,
            is_sending: self.is_set(&uart.txen),
            bit_cycles: clocks * (u32::from(u16::from_le_bytes([low, high & 0x0F])) + 1),
        })
    }

    /// Hands a byte to the first UART, which drops it unless its receiver is on.
    pub fn receive(&mut self, byte: u8) {
        assert!(!self.uart.is_null());
        // SAFETY: the UART is part of the instance, and has this line.
        unsafe {
            let input = (*self.uart).io.irq.add(ffi::UART_IRQ_INPUT as usize);
            ffi::avr_raise_irq(input, byte.into());
        }
    }

    pub fn eeprom(&mut self) -> &mut [u8] {
        // SAFETY: simavr allocates and fills `size` bytes, and the borrow is unique.
        unsafe { std::slice::from_raw_parts_mut((*self.eeprom).eeprom, (*self.eeprom).size.into()) }
    }

    /// The flash, as `spm` has left it.
    pub fn flash(&self) -> &[u8] {
        &self.flash[..self.chip.flash_bytes() as usize]
    }

    /// Whether the program has read `ADCL` and not yet `ADCH`.
    pub fn adc_result_is_held(&self) -> bool {
        // SAFETY: part of the instance.
        unsafe { (*self.adc).read_status != 0 }
    }

    pub fn raise_adc_interrupt(&mut self) {
        // SAFETY: a vector of this instance.
        unsafe { ffi::avr_raise_interrupt(self.avr, &raw mut (*self.adc).adc) };
    }

    pub fn clear_adc_interrupt(&mut self) {
        // SAFETY: a vector of this instance.
        unsafe { ffi::avr_clear_interrupt(self.avr, &raw mut (*self.adc).adc) };
    }
}

impl Drop for Core {
    fn drop(&mut self) {
        self.avr_mut().flash = self.own_flash;
        // SAFETY: the last use. `avr_terminate` leaves these three blocks from `malloc` to its caller.
        unsafe {
            ffi::avr_terminate(self.avr);
            free((*self.avr).data_names.cast());
            free((*self.avr).irq_pool.irq.cast());
            free(self.avr.cast());
        }
    }
}
