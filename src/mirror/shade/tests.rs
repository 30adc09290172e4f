use super::*;

const THRESHOLD: Shading = Shading::Threshold(128);

fn shade(
    source: (usize, usize),
    glass: (usize, usize),
    shading: Shading,
    grey: impl Fn(usize, usize) -> u8,
) -> Bitmap {
    let binarizer = Binarizer::new(source, glass, shading, Rotation::None, false);
    draw(binarizer, source, glass, grey)
}

fn draw(
    mut binarizer: Binarizer,
    source: (usize, usize),
    glass: (usize, usize),
    grey: impl Fn(usize, usize) -> u8,
) -> Bitmap {
    for y in 0..source.1 {
        binarizer.set_row(
            y,
            &mut (0..source.0).map(|x| grey(x, y)).collect::<Vec<_>>(),
        );
    }
    let mut bitmap = Bitmap::blank(glass.0, glass.1);
    binarizer.draw(&mut bitmap);
    bitmap
}

fn hook(glass: (usize, usize), rotation: Rotation, invert: bool) -> Vec<String> {
    let binarizer = Binarizer::new((3, 2), glass, THRESHOLD, rotation, invert);
    draw(binarizer, (3, 2), glass, |x, y| {
        [[255, 255, 255], [255, 0, 0]][y][x]
    })
    .to_art()
}

#[test]
fn turns_are_clockwise() {
    assert_eq!(hook((3, 2), Rotation::None, false), ["###", "#.."]);
    assert_eq!(hook((2, 3), Rotation::Quarter, false), ["##", ".#", ".#"]);
    assert_eq!(hook((3, 2), Rotation::Half, false), ["..#", "###"]);
    assert_eq!(
        hook((2, 3), Rotation::ThreeQuarters, false),
        ["#.", "#.", "##"]
    );
}

#[test]
fn a_small_source_grows_and_its_margins_stay_off_when_inverted() {
    assert_eq!(
        hook((8, 4), Rotation::None, true),
        ["........", "........", "...####.", "...####."]
    );
}

#[test]
fn the_threshold_itself_is_white() {
    let ramp = shade((3, 1), (3, 1), Shading::Threshold(41), |x, _| 40 + x as u8);
    assert_eq!(ramp.to_art(), [".##"]);
}

#[test]
fn a_thin_line_survives_shrinking_wherever_it_falls() {
    for side in [24, 30, 40, 50, 80, 120] {
        for at in side / 4..side / 2 {
            // Console grey on black, and black on white.
            for (ink, ground) in [(170, 0), (0, 255)] {
                let line = |x, _| if x == at { ink } else { ground };
                let glass = shade((side, side), (20, 20), THRESHOLD, line);
                let inked = (0..20).filter(|&x| glass.get(x, 9) == (ink > ground));
                assert!(
                    (1..=2).contains(&inked.count()),
                    "{at} of {side}: {glass:?}"
                );
            }
        }
    }
}

#[test]
fn a_dither_lights_dots_in_proportion() {
    for (grey, dots) in [(0, 0), (64, 16), (128, 32), (192, 48), (255, 64)] {
        let tile = shade((8, 8), (8, 8), Shading::Dither, |_, _| grey);
        assert_eq!(tile.to_art().concat().matches('#').count(), dots);
    }
}

#[test]
fn a_change_moves_no_dithered_dot_far_from_it() {
    let ramp = |x: usize, y: usize| (x + y) as u8;
    let spot = |x, y| if x < 8 && y < 8 { 255 } else { ramp(x, y) };
    let before = shade((128, 128), (64, 64), Shading::Dither, ramp);
    let after = shade((128, 128), (64, 64), Shading::Dither, spot);
    assert_ne!(before, after);
    let outside = |glass: &Bitmap| Bitmap::from_fn(64, 64, |x, y| x.max(y) > 4 && glass.get(x, y));
    assert_eq!(outside(&before), outside(&after));
}

#[test]
fn redrawing_changed_rows_equals_drawing_afresh() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let mut size = || (random.usize(1..40), random.usize(1..40));
        let (source, glass) = (size(), size());
        let shading = [THRESHOLD, Shading::Dither][random.usize(..2)];
        let rotation = [Rotation::None, Rotation::Quarter, Rotation::Half][random.usize(..3)];
        let new = || Binarizer::new(source, glass, shading, rotation, false);
        let (mut binarizer, mut bitmap) = (new(), Bitmap::blank(glass.0, glass.1));
        let mut greys = vec![vec![0; source.0]; source.1];
        for _ in 0..5 {
            let y = random.usize(..source.1);
            random.fill(&mut greys[y]);
            binarizer.set_row(y, &mut greys[y].clone());
            binarizer.draw(&mut bitmap);
            assert_eq!(bitmap, draw(new(), source, glass, |x, y| greys[y][x]));
        }
    }
}
