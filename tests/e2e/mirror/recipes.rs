//! The recipes in the manual, as far as they work without a kernel device.

use super::mirroring;
use crate::support::{Run, recipes};

#[test]
fn the_pil_recipe_shows_red_text_on_navy() {
    let keys = r#"kind = "file", path = "{dir}/main.fb", format = "xrgb8888", legible = true"#;
    let daemon = mirroring("cfag320240c0", keys);
    let path = daemon.path("main.fb");
    let script = recipes("PIL", "python")[0].replace("/dev/lcdfb/main", path.to_str().unwrap());
    let mut python = daemon.bus.program("/usr/bin/python3");
    python.args(["-c", &script]).ok();
    let glass = daemon.glass();
    assert!(glass.lit() > 30, "{glass:?}");
    assert_eq!(glass.crop(10, 10, 40, 12).lit(), glass.lit());
}
