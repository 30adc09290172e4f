//! Traces of I2C writes and of four-bit strobes.

use super::{decode, folder_with, glass};
use crate::support::Run;

/// Start-up, then "Hi" in the second row, as RS and DB7 to DB4.
fn strobes() -> impl Iterator<Item = (bool, u8)> {
    let instructions = [3, 3, 3, 2, 2, 8, 0, 1, 0, 6, 0, 0xC, 0xC, 0].map(|it| (false, it << 4));
    let text = [4, 8, 6, 9].map(|it| (true, it << 4));
    instructions.into_iter().chain(text)
}

#[test]
fn strobes_and_a_backpacks_bytes_give_the_same_text() {
    let direct = strobes().map(|(rs, it)| format!("{} {it:02x}\n", if rs { 'D' } else { 'C' }));
    let ports = || strobes().map(|(rs, it)| it | 0x08 | u8::from(rs));
    let singly = ports().map(|it| format!("I 3f {it:02x}\nI 3f {:02x}\nI 3f {it:02x}\n", it | 4));
    let batched = ports().map(|it| format!(" {it:02x} {:02x} {it:02x}", it | 4));
    for trace in [
        direct.collect(),
        singly.collect(),
        format!("I 27{} @90000\n", batched.collect::<String>()),
    ] {
        let folder = folder_with(format!("{trace}F\n").as_bytes());
        decode(&folder, "hd44780-16x2").ok();
        let expected = format!("{:16}\n{:16}\n\x0C\n", "", "Hi");
        assert_eq!(String::from_utf8(glass(&folder)).unwrap(), expected);
    }
}

#[test]
fn an_oled_takes_long_messages_and_only_those_for_its_address() {
    let trace = format!(
        "I 48 01 60\nI 3d 00 8d 14 a8 1f da 02 a1 c8 20 00 af\nI 3d 40{}\n\
         I 3c 00 a7\nI 3d 80 21 80 01 80 7f 80 22 80 00 80 07 40 01\nF\n",
        " 00".repeat(8191)
    );
    let folder = folder_with(trace.as_bytes());
    let output = decode(&folder, "ssd1306-128x32").output().unwrap();
    assert_eq!(
        String::from_utf8(output.stderr).unwrap(),
        "lcdfb: the ssd1306 ignored 4 of the bytes, the first in line 1\n"
    );
    assert!(glass(&folder) == [&b"P4\n128 32\n\x40"[..], &[0; 511]].concat());
}

#[test]
fn an_apu0594s_glass_is_a_picture_unless_the_file_is_named_as_text() {
    let folder = folder_with(b"C 24\nC 88\nC 12\nC 20\nC 01\nC 0c\nD 41\nF\n");
    decode(&folder, "apu0594").ok();
    assert!(glass(&folder).starts_with(b"P4\n96 18\n"));
    let arguments = [
        "decode",
        "trace",
        "--panel",
        "apu0594",
        "--glass",
        "glass.txt",
    ];
    crate::support::lcdfb()
        .current_dir(&folder)
        .args(arguments)
        .ok();
    let text = std::fs::read_to_string(folder.path().join("glass.txt")).unwrap();
    assert_eq!(text, format!("{:16}\n{:16}\n\x0C\n", "A", ""));
}
