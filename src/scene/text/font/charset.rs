//! The character sets in which bitmap fonts number their glyphs.

use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, WINDOWS_874};

#[derive(Clone, Copy, Default)]
pub enum Charset {
    #[default]
    Unicode,
    /// A set of one byte of which only the ASCII half is known.
    Ascii,
    Cp437,
    JisX0201,
    OneByte(&'static Encoding),
    /// A code with these bits set is a character in this encoding.
    TwoBytes(&'static Encoding, u32),
}

/// Sets of two bytes for which there is no table. `KSC5601.1992-3` is Johab.
const REFUSED: &[&str] = &[
    "CNS11643",
    "GB12345",
    "GB18030",
    "KPS9566",
    "KSC5601.1992-3",
    "OMRON",
    "JISX0213",
];

const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
                     └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{A0}";

impl Charset {
    /// From the `CHARSET_REGISTRY` and `CHARSET_ENCODING` of an X11 font, or else from the end of
    /// its name. A set that is not known at all, as in many icon fonts, counts as Unicode.
    pub fn of_x11_font(registry: &[u8], encoding: &[u8], name: &[u8]) -> Result<Self, String> {
        let fields: Vec<_> = name.splitn(15, |&byte| byte == b'-').collect();
        let (registry, encoding) = match (registry, fields.get(13..)) {
            ([], Some(&[registry, encoding])) => (registry, encoding),
            _ => (registry, encoding),
        };
        let [registry, encoding] = [registry, encoding].map(|word| {
            let letters = word
                .iter()
                .filter(|it| it.is_ascii_graphic() && **it != b'"');
            let letters = letters
                .take(32)
                .map(|it| char::from(it.to_ascii_uppercase()));
            letters.collect::<String>()
        });
        let name = format!("{registry}-{encoding}");
        let is = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
        let by_label = || {
            let known = [&name, &encoding].map(|label| Encoding::for_label(label.as_bytes()));
            let known = known.into_iter().flatten().find(|it| it.is_single_byte());
            known.map_or(Self::Ascii, Self::OneByte)
        };
        Ok(match () {
            _ if is(REFUSED) => {
                return Err(format!(
                    "the character set {name} cannot be converted; use a Unicode (ISO10646) font"
                ));
            }
            _ if is(&["GB2312"]) => Self::TwoBytes(GBK, 0x8080),
            _ if is(&["GBK"]) => Self::TwoBytes(GBK, 0),
            _ if is(&["KSC5601", "KSX1001"]) => Self::TwoBytes(EUC_KR, 0x8080),
            _ if is(&["JISX0208", "JISC6226"]) => Self::TwoBytes(EUC_JP, 0x8080),
            _ if is(&["JISX0212"]) => Self::TwoBytes(EUC_JP, 0x8F_8080),
            _ if is(&["JISX0201"]) => Self::JisX0201,
            _ if is(&["BIG5"]) => Self::TwoBytes(BIG5, 0),
            _ if is(&["TIS620"]) => Self::OneByte(WINDOWS_874),
            _ if name.ends_with("437") => Self::Cp437,
            _ if name == "ISO8859-1" || name == "ISO8859-" => Self::Unicode,
            _ if is(&["ISO8859", "KOI8", "IBM", "MICROSOFT", "WINDOWS", "PARATYPE"]) => by_label(),
            _ if is(&["JISX", "VISCII", "ARMSCII", "GEORGIAN", "MULE", "TCVN"]) => Self::Ascii,
            _ if encoding.starts_with("CP") => by_label(),
            _ => Self::Unicode,
        })
    }

    pub fn symbol(self, code: u32) -> Option<char> {
        let decode = |encoding: &'static Encoding, code: u32| {
            let bytes = &code.to_be_bytes()[code.leading_zeros() as usize / 8..];
            let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
            text.parse().ok()
        };
        match (self, code) {
            (Self::Unicode, _) | (_, ..0x80) => char::from_u32(code),
            (Self::Cp437, _) => CP437.chars().nth(code as usize - 0x80),
            (Self::JisX0201, 0xA1..=0xDF) => char::from_u32(code - 0xA1 + 0xFF61),
            (Self::OneByte(encoding), ..=0xFF) => decode(encoding, code),
            (Self::TwoBytes(encoding, bits), 0x100..=0xFFFF) => decode(encoding, code | bits),
            _ => None,
        }
    }
}
