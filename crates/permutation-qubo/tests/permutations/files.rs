use permutation_qubo::{Kind, Problem};

use crate::{map, parse};

#[test]
fn every_explicit_layout_gives_the_same_distances() {
    // Between cities 0 to 3: 1, 2, 4 from the first, 8, 16 from the second, and 32.
    for (layouts, numbers) in [
        ("FULL_MATRIX", "0 1 2 4 1 0 8 16\n2 8 0 32 4 16 32 0"),
        ("UPPER_ROW LOWER_COL", "1 2 4 8 16 32"),
        ("LOWER_ROW UPPER_COL", "1 2 8 4 16 32"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 4 0 8 16 0 32 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 8 0 4 16 32 0"),
    ] {
        for layout in layouts.split(' ') {
            let text = format!(
                "NAME:x\nCOMMENT: a\nCOMMENT : b\nDIMENSION :4\nEDGE_WEIGHT_TYPE: EXPLICIT \nEDGE_WEIGHT_FORMAT {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
            );
            for text in
                [text.clone(), text.to_lowercase().replace('\n', "\r\n") + "\r\n EOF\r\nnotes"]
            {
                let costs = [[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3]]
                    .map(|tour| parse(&text).objective(&tour));
                assert_eq!(costs, [45, 51, 30].map(Some), "{layout}");
            }
        }
    }
}

#[test]
fn each_metric_rounds_in_its_own_way() {
    for (metric, to, distance) in [
        ("EUC_2D", (1.0, 1.0), 1),
        ("EUC_2D", (2.5, 0.0), 3),
        ("CEIL_2D", (1.0, 1.0), 2),
        ("ATT", (10.0, 0.0), 4),
        // 59 minutes along the equator are 109.46 km, and the specification adds 1.
        ("GEO", (0.0, 0.59), 110),
        ("GEO", (0.0, -0.59), 110),
    ] {
        assert_eq!(
            parse(&map(metric, &[(0.0, 0.0), to])).objective(&[0, 1]),
            Some(2 * distance),
            "{metric}"
        );
    }
}

#[test]
fn look_alike_tables_are_told_apart() {
    for (text, kind, cost) in [
        ("2\n\n0 3\n1 0\n\n0 5\n7 0", Kind::Qap, 26),
        ("2 22\n0 3\n1 0\n0 5\n7 0", Kind::Qap, 26),
        ("2 0 3 1 0 0 5 7 0", Kind::Qap, 26),
        ("2 2\n0 3 1 4\n0 5 1 7", Kind::FlowShop, 16),
        ("2 2\n3 5\n4 7", Kind::FlowShop, 16),
        ("number of jobs, ...\n 2 2 99 15 15\nprocessing times :\n3 5\n4 7", Kind::FlowShop, 16),
    ] {
        assert_eq!(
            (parse(text).kind(), parse(text).objective(&[1, 0])),
            (kind, Some(cost)),
            "{text}"
        );
    }
}

#[test]
fn a_bad_file_names_its_line_and_cause() {
    let two = map("EUC_2D", &[(0.0, 0.0), (3.0, 4.0)]);
    for (text, expected) in [
        (two.replace(": 2", ": 3"), "line 4: this calls for 9 numbers, and the file has 6"),
        (two.replace(": 2", ": 9999999999"), "line 2: the number of cities"),
        (two.replace("2 3 4", "1 3 4"), "line 6: city 1 appears twice"),
        (two.replace("2 3 4", "2 nan 4"), "line 6: \"nan\" is not a coordinate"),
        (two.replace(": TSP", ": CVRP"), "line 1: TYPE is \"CVRP\""),
        (two.replace("EUC_2D", "SPECIAL"), "line 3: EDGE_WEIGHT_TYPE is"),
        (two.clone() + "FIXED_EDGES_SECTION\n1 3\n-1", "line 8: there is no city 3"),
        ("2\n0 3 1 0\n0 5 7".into(), "line 1: this calls for 8 numbers, and the file has 7"),
        ("2\n0 3 1 0\n0 5.5 7 0".into(), "line 3: \"5.5\" is not a whole number"),
        ("2\n0 2000000000 1 0\n0 2000000000 7 0".into(), "too large"),
        ("3 2\n0 3 1 4\n0 5 1 7\n1 2 0 2".into(), "line 4: machine 1 stands where"),
        (
            "number of jobs\n1 1\n5\nnumber of jobs\n1 1\n6".into(),
            "2 problems; pick one with --problem",
        ),
    ] {
        let error = Problem::parse("problem", text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn written_solutions_are_read_back_and_only_permutations_have_a_cost() {
    let problem = parse(&map("EUC_2D", &[(0.0, 0.0), (3.0, 4.0), (3.0, 0.0)]));
    let mut tour = Vec::new();
    let mut sln = Vec::new();
    problem.write_tour(&[0, 2, 1], &mut tour).unwrap();
    problem.write_sln(&[0, 2, 1], &mut sln).unwrap();
    assert_eq!(sln, b"3 12\n1 3 2\n");
    for (bytes, cost) in [(&tour[..], None), (&sln, Some(12)), (b"3 12\n0, 2, 1", Some(12))] {
        assert_eq!(Problem::parse_solution("solution", bytes).unwrap(), (vec![0, 2, 1], cost));
    }
    assert!(
        [&[0, 1][..], &[0, 1, 1], &[0, 1, 3]].iter().all(|list| problem.objective(list).is_none())
    );
}

#[test]
fn each_metric_gives_the_distance_of_its_definition() {
    for (kind, far, distance) in [
        ("EUC_3D", "2 3 6", 7),
        ("MAN_2D", "1.3 2.3", 4),
        ("MAN_3D", "1.3 -2.3 4", 8),
        ("MAX_2D", "1.3 -2.6", 3),
        ("MAX_3D", "1 2 5.4", 5),
        ("XRAY1", "358 1 1.5", 200),
        ("XRAY2", "358 3 1.15", 200),
    ] {
        let near = ["0"].repeat(far.split(' ').count()).join(" ");
        let text = format!(
            "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {kind}\nNODE_COORD_SECTION\n1 {near}\n2 {far}"
        );
        assert_eq!(
            Problem::parse("two", text.as_bytes()).unwrap().objective(&[0, 1]),
            Some(2 * distance),
            "{kind}"
        );
    }
}

#[test]
fn a_tour_has_its_fixed_edges_and_is_the_shortest_that_does() {
    use permutation_qubo::{Settings, solve};
    use qubo_core::Budget;

    let distance = |from: usize, to: usize, skew: usize| {
        ((from * to * 37 + from + to + skew * from) % 23 + 1) as i64
    };
    for (kind, skew, size) in [("TSP", 0, 7), ("ATSP", 5, 7), ("TSP", 0, 60), ("ATSP", 5, 60)] {
        let table: String = (0..size * size)
            .map(|at| format!("{} ", distance(at / size, at % size, skew)))
            .collect();
        let file = |edges: &str| {
            let head = format!(
                "TYPE: {kind}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX"
            );
            Problem::parse(
                "tour",
                format!("{head}\nFIXED_EDGES_SECTION\n{edges}\n-1\nEDGE_WEIGHT_SECTION\n{table}")
                    .as_bytes(),
            )
        };
        let length = |tour: &[usize]| {
            let legs = || (0..size).map(|at| (tour[at], tour[(at + 1) % size]));
            let has = |(a, b)| legs().any(|leg| leg == (a, b) || (skew == 0 && leg == (b, a)));
            [(0, 4), (4, 2), (6, 1)]
                .into_iter()
                .all(has)
                .then(|| legs().map(|(a, b)| distance(a, b, skew)).sum::<i64>())
        };
        let problem = file("1 5\n5 3\n7 2").unwrap();
        for iterations in [0, 500] {
            let solved = solve(
                &problem,
                &Settings::default(),
                &Budget::start().with_iterations(iterations),
                &|_| (),
            )
            .unwrap();
            assert_eq!(solved.objective, Some(length(&solved.permutation.unwrap()).unwrap()));
            if size == 7 {
                let orders = (0..7usize.pow(6))
                    .map(|n| (0..7).map(|at| n / 7usize.pow(at) % 7).collect::<Vec<_>>());
                let tours = orders.filter(|order| (0..7).all(|city| order.contains(&city)));
                assert_eq!(solved.objective, tours.filter_map(|tour| length(&tour)).min());
            }
        }
        assert!(file("1 2\n2 3\n3 1").is_err() && file("1 2\n1 3\n1 4").is_err());
    }
}
