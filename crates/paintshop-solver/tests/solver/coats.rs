//! Two coats against trying every coloring.

use paintshop_model::{Generator, Instance, InstanceBuilder};
use paintshop_solver::{Coats, Method, Settings, Solved, solve};
use qubo_core::Budget;

use crate::oracle::{day, seeds};
use crate::rules::Case;

fn run(instance: &Instance, method: Method, coats: Coats) -> Solved {
    let mut settings = Settings::default();
    (settings.method, settings.coats, settings.threads) = (method, coats, Some(1));
    solve(instance, &settings, &Budget::start(), &|_| ()).unwrap()
}

#[test]
fn both_is_the_optimum_under_every_rule_and_sequential_has_the_fewest_filler_switches() {
    for seed in seeds(1600) {
        let case = Case::new(seed, 10);
        let mut builder = case.builder();
        (0..5).for_each(|color| {
            builder.set_filler(&format!("c{color}"), ["black", "white"][color % 2]).unwrap()
        });
        let instance = builder.build().unwrap();
        let filler_switches = |colors: &Vec<usize>| {
            let line: Vec<usize> =
                case.previous.iter().chain(colors).map(|color| color % 2).collect();
            line.windows(2).filter(|pair| pair[0] != pair[1]).count() as u64
        };
        let colorings = case.colorings();
        let optimum = colorings
            .iter()
            .map(|colors| case.cost(colors) + filler_switches(colors) as f64)
            .min_by(f64::total_cmp);

        let [both, sequential] =
            [Coats::Both, Coats::Sequential].map(|coats| run(&instance, Method::Auto, coats));
        assert_eq!(both.plan.map(|plan| plan.cost().value()), optimum, "{case:?}");
        assert_eq!(
            (both.impossible.is_some(), sequential.impossible.is_some()),
            (optimum.is_none(), optimum.is_none()),
            "{case:?}"
        );
        assert_eq!(sequential.plan.is_some(), optimum.is_some(), "{case:?}");
        if let Some(plan) = sequential.plan {
            assert!(
                sequential.lower_bound.unwrap().value() <= optimum.unwrap()
                    && optimum.unwrap() <= plan.cost().value()
            );
            let fewest = colorings.iter().map(filler_switches).min();
            let is_given = Some(plan.colors()) == instance.given_colors();
            assert!(
                is_given
                    || case.max_run.is_some()
                    || instance.filler_switches(plan.colors()) == fewest,
                "{case:?}"
            );
        }
    }
}

#[test]
fn where_the_best_fillers_leave_no_plan_sequential_still_improves_on_the_colors_in_place() {
    // The best fillers put all four cars of c0 in a row, which is too long a run.
    let mut builder = InstanceBuilder::from(day(&[0, 1, 0, 1, 0, 1, 0, 1].map(|color| (0, color))));
    builder.set_filler("c0", "light").unwrap();
    builder.set_filler("c1", "dark").unwrap();
    builder.set_max_run(2).unwrap();
    let solved = run(&builder.build().unwrap(), Method::Auto, Coats::Sequential);
    assert_eq!(solved.plan.unwrap().switches(), 3);
}

#[test]
fn the_papers_methods_run_the_sequential_procedure_and_refuse_both() {
    let instance = Generator::new(60, 5).generate(1).unwrap();
    let plan = run(&instance, Method::MaintainColor, Coats::Sequential).plan.unwrap();
    let fillers =
        run(&instance.filler_problem().unwrap(), Method::MaintainColor, Coats::One).plan.unwrap();
    assert_eq!(plan.cost().value(), (plan.switches() + fillers.switches()) as f64);

    let mut settings = Settings::default();
    (settings.method, settings.coats) = (Method::Rpmts, Coats::Both);
    assert!(
        solve(&instance, &settings, &Budget::start(), &|_| ())
            .unwrap_err()
            .to_string()
            .contains("both coats")
    );
}
