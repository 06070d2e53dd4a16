//! Tables, figures and a page that holds them all, from a folder's records alone.

mod by_size;
mod canvas;
mod curves;
mod labels;
mod results;
mod tables;
mod wilcoxon;

use std::path::Path;

use anyhow::Context;
use askama::Template;
use user_files::OutputFile;
use user_files::internal::table::to_csv;

use self::results::Results;
use self::tables::Rows;
use crate::progress::say;
use crate::store;

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    title: &'a str,
    profile_line: String,
    /// What the tables' numbers are.
    measure: &'a str,
    facts: [(&'static str, String); 6],
    /// SVG, whose text the drawing library has escaped.
    figures: Vec<String>,
    means: Vec<(&'a str, Rows)>,
    /// Empty where no optimum is proved.
    above_optimum: Vec<(&'a str, Rows)>,
    /// The measured form of the paper's table 1; empty where no method counts its moves.
    moves: Vec<(&'a str, Rows)>,
    tests: Vec<(&'a str, Rows)>,
}

/// Draws a figure with this title, as SVG.
type Draw = fn(&Results, &str) -> anyhow::Result<String>;

pub(crate) fn write(folder: &Path) -> anyhow::Result<()> {
    let records = store::read(folder)?;
    let results = &Results::new(&records)
        .with_context(|| format!("{}: there are no records (*.jsonl)", folder.display()))?;
    let save = |name: &str, bytes: &[u8]| {
        OutputFile::new(&folder.join(name), &[])?.write(|out| out.write_all(bytes))
    };

    let mut figures = Vec::new();
    let mut add = |number: Option<u32>, name: &str, title: &str, draw: Draw| {
        let file = number.map_or(format!("{name}.svg"), |n| format!("figure-{n}-{name}.svg"));
        let svg = draw(results, &number.map_or(title.into(), |n| format!("Figure {n}. {title}")))?;
        save(&file, svg.as_bytes())?;
        figures.push(svg);
        anyhow::Ok(())
    };
    let [first, second] = results.experiment.figures.map_or([None; 2], |numbers| numbers.map(Some));
    let labels::Labels { boxes, bars, .. } = &results.labels;
    add(first, boxes.file, boxes.title, by_size::boxes)?;
    add(second, bars.file, bars.title, by_size::means)?;
    if results.is_by_moves {
        let title = "Switches against moves weighed, where all runs were valid";
        add(None, "moves", title, curves::against_moves)?;
    } else {
        add(None, "convergence", "Convergence on the largest instances", curves::against_time)?;
    }

    let of_panels = |table: fn(&Results, &results::Panel) -> Rows| -> Vec<(&str, Rows)> {
        results.panels.iter().map(|panel| (panel.name, table(results, panel))).collect()
    };
    let tests = of_panels(tables::tests);
    let all_tests =
        tests.iter().enumerate().flat_map(|(place, (_, rows))| &rows[usize::from(place > 0)..]);
    save("wilcoxon.csv", &to_csv(all_tests.cloned()))?;
    let has_optima = !results.optima.is_empty();
    if has_optima {
        save("optimum.csv", &to_csv(tables::optimum(results)))?;
    }
    save("summary.csv", &to_csv(tables::summary(results)))?;

    let settings = records[0].result.settings.to_string();
    let settings = settings.replace('"', "").replace(',', ", ").replace(':', ": ");
    let has_studies = !results.experiment.studies.is_empty();
    let counts_moves = records.iter().any(|record| record.result.moves.is_some());
    let facts = [
        ("Runs", records.len().to_string()),
        ("Threads in a run", results.distinct(|record| record.threads.to_string())),
        ("Runs at once", results.distinct(|record| record.jobs.to_string())),
        ("Machine", results.distinct(|record| record.machine.clone())),
        ("Commit", results.distinct(|record| record.commit.clone())),
        ("Parameters", if has_studies { "in each record".into() } else { settings }),
    ];
    let page = Page {
        title: &results.experiment.title,
        profile_line: results.profile_line(),
        measure: bars.title,
        facts,
        figures,
        means: of_panels(tables::means),
        above_optimum: if has_optima { of_panels(tables::above_optimum) } else { Vec::new() },
        moves: if counts_moves { of_panels(tables::moves) } else { Vec::new() },
        tests,
    };
    save("report.html", page.render()?.as_bytes())?;
    let path = folder.join("report.html");
    let runs = format!("{} of {} runs", records.len(), results.experiment.runs);
    say(format_args!("Wrote {} from {runs}", path.display()));
    Ok(())
}
