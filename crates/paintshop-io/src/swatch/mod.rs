//! The screen color that stands for a paint: a real one where its name is known.

use std::sync::LazyLock;

use paintshop_model::Instance;
use user_files::internal::table::fold_accents;

/// Color words in the languages of `words.toml`, and what a car looks like in them.
const WORDS: &[(&str, u32)] = &[
    (
        "white weiss blanc blanche blanco bianco \
      branco branca blanca bianca bílá bílý biały biała 白 ホワイト 흰 화이트 백색",
        0xffffff,
    ),
    (
        "black schwarz noir noire negro nero \
      preto preta negra nera černá černý czarny czarna 黑 黒 ブラック 검정 검은 블랙 흑색",
        0x17171a,
    ),
    (
        "silver silber argent plata argento \
      prata prateado plateado stříbrná srebrny srebrna 银 銀 シルバー 은색 실버",
        0xc3c7cc,
    ),
    (
        "gray grey grau gris grise grigio \
      cinza cinzento grigia šedá šedý szary szara 灰 グレー 회색 그레이",
        0x7b8087,
    ),
    (
        "anthracite anthrazit charcoal graphite \
      antracita antracite antracit grafit grafitowy",
        0x41454b,
    ),
    (
        "red rot rouge rojo rosso scarlet crimson \
      roja rossa vermelho vermelha červená červený czerwony czerwona 红 紅 赤 レッド 빨강 빨간 레드 적색",
        0xd0202a,
    ),
    (
        "blue blau bleu bleue azul blu \
      azzurro modrá modrý niebieski niebieska 蓝 藍 青 ブルー 파랑 파란 블루 청색",
        0x1f5fc4,
    ),
    ("navy marine indigo granatowy 紺 ネイビー 남색 네이비", 0x14265c),
    (
        "green grün gruen vert verte verde \
      zelená zelený zielony zielona 绿 綠 緑 グリーン 초록 녹색 그린",
        0x238443,
    ),
    (
        "yellow gelb jaune amarillo giallo \
      amarilla gialla amarelo amarela žlutá žlutý żółty żółta 黄 黃 イエロー 노랑 노란 옐로",
        0xf7d117,
    ),
    (
        "orange naranja arancione \
      laranja oranžová pomarańczowy 橙 オレンジ 주황 오렌지",
        0xf07f13,
    ),
    (
        "brown braun brun marron marrón marrone \
      marrom castanho hnědá brązowy 棕 褐 茶 ブラウン 갈색 브라운",
        0x7a4a25,
    ),
    (
        "beige sand tan champagne \
      bege béžová beżowy 米 ベージュ 베이지",
        0xd9c49c,
    ),
    ("ivory cream creme", 0xfaf3d9),
    (
        "gold golden oro \
      doré dorado dourado zlatá złoty 金 ゴールド 금색 골드",
        GOLD,
    ),
    ("bronze copper kupfer", 0xb0703c),
    (
        "purple violet violett lila viola \
      violeta morado roxo fialová fioletowy 紫 パープル 보라 퍼플",
        0x7338a3,
    ),
    ("pink rosa rose růžová różowy 粉 ピンク 분홍 핑크", 0xf29bbb),
    ("magenta fuchsia", 0xcf2b9b),
    ("maroon burgundy bordeaux", 0x731a2b),
    ("turquoise türkis cyan aqua", 0x2fc1cc),
    ("teal petrol", 0x0f7478),
    ("olive oliv khaki", 0x767a2c),
    ("lime", 0x9ed22e),
];

/// How the words for a dark shade and for a light one begin.
const DARK: &str = "dark dunkel fonce oscuro scuro escuro tmav ciemn 深";
const LIGHT: &str = "light hell clair claro chiaro svetl jasn 浅";

/// The Chinese character for gold is also part of "metallic", so any other word wins over it.
const GOLD: u32 = 0xc9a227;

static FOLDED_WORDS: LazyLock<Vec<(String, u32)>> = LazyLock::new(|| {
    let folded = |&(words, rgb): &(&'static str, u32)| {
        words.split_whitespace().map(move |word| (fold_accents(word), rgb))
    };
    WORDS.iter().flat_map(folded).collect()
});

/// A color as 0xRRGGBB.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Swatch(u32);

impl Swatch {
    /// A swatch for each color of the instance. Paints of one word get different shades.
    pub(crate) fn of_colors(instance: &Instance) -> Vec<Self> {
        let mut swatches = Vec::new();
        let mut unknown = 0..;
        for color in instance.colors() {
            let base = Self::named(instance.color_name(color))
                .unwrap_or_else(|| Self::numbered(unknown.next().unwrap_or(0)));
            let mut shades =
                [0.0, 0.2, 0.4, 0.55].into_iter().map(|share| base.mixed(base.text_color(), share));
            swatches.push(shades.find(|shade| !swatches.contains(shade)).unwrap_or(base));
        }
        swatches
    }

    pub(crate) fn fill(self) -> u32 {
        self.0
    }

    /// Black or white, whichever reads better on it.
    pub(crate) fn text_color(self) -> u32 {
        // This is the relative luminance of sRGB. At 0.18, black and white have the same contrast to it.
        let [_, red, green, blue] =
            self.0.to_be_bytes().map(|channel| (f64::from(channel) / 255.0).powf(2.2));
        if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18 { 0x000000 } else { 0xffffff }
    }

    /// From `#rrggbb`, a RAL code, or the last color word in a name such as "Polar White" or "dunkelblau".
    fn named(name: &str) -> Option<Self> {
        if let Some(digits) = name.strip_prefix('#').filter(|digits| digits.len() == 6) {
            return u32::from_str_radix(digits, 16).ok().map(Self);
        }
        let name = fold_accents(name);
        if let Some(swatch) = Self::of_ral(&name) {
            return Some(swatch);
        }
        let words: Vec<&str> = name.split(|c: char| !c.is_alphabetic()).collect();
        let meaning = |word: &str, may_end: bool| {
            let is_it = |known: &str| {
                word == known
                    || (may_end && (known.len() > 3 || known == "rot") && word.ends_with(known))
            };
            FOLDED_WORDS.iter().find(|(known, _)| is_it(known)).map(|&(_, rgb)| Self(rgb))
        };
        // Chinese, Japanese and Korean set no spaces, so their words are looked for anywhere.
        let unspaced = FOLDED_WORDS.iter().filter(|(known, _)| !known.is_ascii());
        let unspaced =
            unspaced.filter_map(|(own, rgb)| Some((*rgb != GOLD, name.rfind(own)?, *rgb)));
        let last = |may_end| words.iter().rev().find_map(|word| meaning(word, may_end));
        let base = last(false).or(last(true)).or(unspaced.max().map(|(.., rgb)| Self(rgb)))?;
        let says = |starts: &str| {
            starts.split(' ').any(|start| words.iter().any(|word| word.starts_with(start)))
        };
        Some(match (says(DARK), says(LIGHT)) {
            (true, _) => base.mixed(0x000000, 0.45),
            (_, true) => base.mixed(0xffffff, 0.5),
            _ => base,
        })
    }

    /// From "ral 3020" anywhere in a name, or from "3020" alone.
    fn of_ral(name: &str) -> Option<Self> {
        let code = match name.rsplit_once("ral") {
            Some((_, rest)) => rest
                .trim_start_matches([' ', '-', '_'])
                .split(|c: char| !c.is_ascii_digit())
                .next()?,
            None => name,
        };
        let mut entries =
            include_str!("ral.txt").split_whitespace().filter_map(|entry| entry.split_once(':'));
        u32::from_str_radix(entries.find(|entry| entry.0 == code)?.1, 16).ok().map(Self)
    }

    /// A swatch for a color whose name is unknown. Successive hues are a golden angle apart and cycle
    /// through three levels of brightness, so that neighbors differ most.
    fn numbered(number: usize) -> Self {
        let hue = 3.7 + 2.399_963 * number as f64;
        let (middle, swing) = [(120.0, 95.0), (195.0, 58.0), (75.0, 62.0)][number % 3];
        let [red, green, blue] =
            [0.0, 2.094, 4.189].map(|shift: f64| (middle + swing * (hue - shift).cos()) as u8);
        Self(u32::from_be_bytes([0, red, green, blue]))
    }

    fn mixed(self, other: u32, share: f64) -> Self {
        let [own, other] = [self.0, other].map(u32::to_be_bytes);
        Self(u32::from_be_bytes(std::array::from_fn(|at| {
            (f64::from(own[at]) + share * (f64::from(other[at]) - f64::from(own[at]))) as u8
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_color_is_known_by_its_code_and_in_each_language() {
        for name in ["RAL 3020", "ral3020 traffic", "3020"] {
            assert_eq!(Swatch::named(name), Some(Swatch(0xbb1e10)), "{name}");
        }
        for name in [
            "Coral Red",
            "Vermelho",
            "CERVENA",
            "czerwony metalik",
            "量子红",
            "ソウルレッド",
            "빨간색",
            "红色金属漆",
        ] {
            assert_eq!(Swatch::named(name), Swatch::named("red"), "{name}");
        }
        assert_eq!(["P82", "3019", "30201"].map(Swatch::named), [None; 3]);
    }
}
