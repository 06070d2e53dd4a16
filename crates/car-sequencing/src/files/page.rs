//! The report page of a sequence.

use askama::Template;
use paintshop_io::internal::{Head, ReportPart, Tile};
use search_core::Status;
use user_files::internal::{FileError, OutputFile, excerpt};

use crate::{Criterion, Problem, Sequence, Solved};

#[derive(Template)]
#[template(path = "ratios.html")]
struct Details {
    cars: usize,
    ratios: Vec<Bars>,
}

/// A ratio's violations along the day. Each pair is before and after.
struct Bars {
    name: String,
    limit: String,
    priority: &'static str,
    totals: [u64; 2],
    height: u32,
    /// SVG paths.
    outlines: [String; 2],
}

impl Solved {
    /// Writes a page with the colors and each ratio's violations along the day, before and after.
    pub fn write_report(
        &self,
        problem: &Problem,
        title: &str,
        file: &OutputFile,
    ) -> Result<(), FileError> {
        let order = self.sequence.order();
        let mut ratios: Vec<Bars> =
            (0..problem.ratios.len()).map(|ratio| bars(problem, ratio, order)).collect();
        ratios.sort_by_key(|bars| bars.priority);
        let facts = vec![
            format!("Cars: {}", problem.car_count()),
            format!("Batch limit: {}", problem.batch_limit),
            "The criteria are in their order of importance".into(),
        ];
        let palette = &problem.palette;
        let given = palette.given_colors().unwrap_or_default();
        let after: Vec<_> = order.iter().map(|&car| given[car]).collect();
        let title = format!("Car sequence: {title}");
        let head = Head::new(title, facts, self.tiles(problem), palette, &after);
        let details = Details { cars: order.len(), ratios };
        let style = include_str!("../../templates/ratios.css");
        let page = head.render(ReportPart::Whole, style, || details);
        file.write(|out| out.write_all(page.as_bytes()))
    }

    fn tiles(&self, problem: &Problem) -> Vec<Tile> {
        let given = problem.given().ok();
        let tile = |name: String, value: &dyn Fn(&Sequence) -> i64, remark: &str| {
            let before = given.as_ref().map(|given| format!(", from {}", value(given)));
            let meaning = format!("{name}{}{remark}", before.unwrap_or_default());
            Tile { value: value(&self.sequence).to_string(), meaning }
        };
        let of_criterion = |&criterion: &Criterion| {
            let bound = format!("; lower bound {}", self.bounds.statement(criterion));
            tile(criterion.to_string(), &|sequence| sequence.score()[criterion], &bound)
        };
        let proof = if self.status == Status::Optimal { "; proved optimal" } else { "" };
        let objective = tile("objective".into(), &Sequence::objective, proof);
        problem.criteria().iter().map(of_criterion).chain([objective]).collect()
    }
}

/// A bar stands at the middle of each window that holds too many cars with the option.
fn bars(problem: &Problem, index: usize, order: &[usize]) -> Bars {
    let ratio = &problem.ratios[index];
    let cars = order.len();
    let window = ratio.window;
    let given = Vec::from_iter(0..cars);
    let excess: [Vec<u32>; 2] = [&given, order].map(|order| problem.excess(index, order).collect());
    let height = excess.iter().flatten().copied().fold(1, u32::max);
    let outline = |excess: &Vec<u32>| {
        let mut tallest = vec![0; cars];
        for (last, &excess) in excess.iter().enumerate() {
            let middle = last.saturating_sub(window / 2).min(cars - 1);
            tallest[middle] = excess.max(tallest[middle]);
        }
        // Neighbors of equal height are drawn as one rectangle.
        let mut path = String::new();
        let mut left = 0;
        for bar in tallest.chunk_by(|a, b| a == b) {
            if let (top @ 1.., width) = (bar[0], bar.len()) {
                path += &format!("M{left} {height}v-{top}h{width}v{top}z");
            }
            left += bar.len();
        }
        path
    };
    Bars {
        name: excerpt(&ratio.name),
        limit: format!("{}/{window}", ratio.most),
        priority: if ratio.criterion == Criterion::High { "high priority" } else { "low priority" },
        totals: excess.each_ref().map(|excess| excess.iter().copied().map(u64::from).sum()),
        height,
        outlines: excess.each_ref().map(outline),
    }
}
