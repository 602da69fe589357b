//! A small canvas for SVG pictures. Whatever is drawn as text stays text.

pub const INK: &str = "#222222";
pub const FAINT: &str = "#dddddd";
/// Colours that stay apart for the colour-blind.
pub const COLOURS: [&str; 6] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"];

pub type Point = (f64, f64);

pub struct Canvas(String);

fn escape(text: &str) -> String {
    let one = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", c as u32),
        _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => '\u{FFFD}'.to_string(),
        _ => c.to_string(),
    };
    text.chars().map(one).collect()
}

impl Canvas {
    pub fn new((width, height): Point, title: &str) -> Self {
        let size = format!("width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\"");
        let start = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} font-family=\"sans-serif\" font-size=\"13\">\n"
        );
        let mut canvas = Self(format!("{start}<title>{}</title>\n", escape(title)));
        canvas.rectangle((0.0, 0.0), (width, height), "#ffffff");
        canvas.text((width / 2.0, 22.0), "middle", title);
        canvas
    }

    pub fn rectangle(&mut self, (x, y): Point, (width, height): Point, colour: &str) {
        self.0 += &format!(
            "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" fill=\"{colour}\"/>\n"
        );
    }

    pub fn dot(&mut self, (x, y): Point, radius: f64, colour: &str) {
        self.0 += &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\" fill=\"{colour}\"/>\n");
    }

    /// A lightly filled polygon with an outline. A viewer shows `hint` under the pointer.
    pub fn polygon(&mut self, corners: &[Point], colour: &str, hint: &str) {
        let points: Vec<String> = corners.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect();
        let style = format!("fill=\"{colour}\" fill-opacity=\"0.35\" stroke=\"{INK}\" stroke-width=\"0.6\"");
        self.0 += &format!(
            "<polygon points=\"{}\" {style}><title>{}</title></polygon>\n",
            points.join(" "),
            escape(hint)
        );
    }

    pub fn lines(&mut self, segments: impl IntoIterator<Item = [Point; 2]>, width: f64, colour: &str) {
        let path: String = segments
            .into_iter()
            .map(|[a, b]| format!("M{:.1} {:.1}L{:.1} {:.1}", a.0, a.1, b.0, b.1))
            .collect();
        self.0 += &format!(
            "<path d=\"{path}\" stroke=\"{colour}\" stroke-width=\"{width}\" stroke-linecap=\"round\" fill=\"none\"/>\n"
        );
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn text(&mut self, (x, y): Point, anchor: &str, text: &str) {
        self.0 += &format!(
            "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\" fill=\"{INK}\">{}</text>\n",
            escape(text)
        );
    }

    pub fn finish(self) -> String {
        self.0 + "</svg>\n"
    }
}
