#![no_main]
libfuzzer_sys::fuzz_target!(|input| {
    lcdfb::fuzz::font(input);
});
