//! What is known of a chip. All addresses are data addresses.

/// One chip.
#[derive(Debug)]
pub(crate) struct Row {
    /// As the datasheet writes it.
    pub title: &'static str,
    /// What `--chip` takes. avr-gcc and simavr know the chip by the first.
    pub names: &'static [&'static str],
    pub avrdude_parts: &'static [&'static str],
    pub signature: u32,
    pub flash_bytes: u32,
    pub ram_bytes: u32,
    pub nominal_hz: u32,
    pub vectors: &'static [Vector],
    /// I/O registers that only hold what is written to them: GPIOR0 to GPIOR2.
    pub spare_io: &'static [u16],
    /// The usual one for audio comes first.
    pub pwm_channels: &'static [Pwm],
    /// The register with Timer0's mode.
    #[cfg_attr(not(feature = "sim"), expect(dead_code))]
    pub timer0_control: u16,
    /// Whether it has the ATtiny85's Timer1, which a PLL can clock.
    #[cfg_attr(not(feature = "sim"), expect(dead_code))]
    pub has_pll_timer: bool,
}

/// An interrupt and the bit that enables it.
#[derive(Debug)]
pub(crate) struct Vector {
    /// Also the word address of its slot.
    pub number: u16,
    pub name: &'static str,
    pub enable_register: u16,
    pub enable_mask: u8,
}

pub(super) const fn vector(
    number: u16,
    name: &'static str,
    enable_register: u16,
    bit: u8,
) -> Vector {
    Vector {
        number,
        name,
        enable_register,
        enable_mask: 1 << bit,
    }
}

/// A compare register, and the way from it to its pin.
#[derive(Debug)]
#[cfg_attr(not(feature = "sim"), expect(dead_code))]
pub(crate) struct Pwm {
    pub name: &'static str,
    pub register: u16,
    pub control: u16,
    /// The COM bits in `control`.
    pub routing: u8,
    pub pin: u8,
}
