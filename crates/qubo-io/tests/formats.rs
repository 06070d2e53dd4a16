//! Each format against its convention worked out by hand, round trips, and refusals.

use qubo_core::{Model, ModelBuilder, Variable, stream};
use qubo_io::{Format, Labels, ReadOptions, WriteError, parse, penalized, write};
use rand::RngExt;

fn options(format: Option<Format>) -> ReadOptions {
    let mut options = ReadOptions::default();
    options.format = format;
    options.choose = (format == Some(Format::Subgraph)).then_some(2);
    options
}

fn read(text: &str, format: Option<Format>) -> (Model, Labels) {
    parse("model", text.as_bytes(), &options(format))
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The file's objective for each assignment, the first variable changing fastest; NaN if invalid.
fn values((model, labels): &(Model, Labels)) -> String {
    let count = model.variable_count();
    let value = |n: u32| model.evaluate((0..count).map(|i| n >> i & 1 == 1).collect()).objective();
    let all: Vec<f64> =
        (0..1 << count).map(|n| value(n).map_or(f64::NAN, |v| labels.value(v))).collect();
    format!("{all:?}").replace(".0", "")
}

fn written((model, labels): &(Model, Labels), format: Format) -> String {
    let mut out = Vec::new();
    write(model, labels, format, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn each_format_is_read_by_its_own_convention() {
    for (text, format, maximizes, expected) in [
        ("c note\np qubo unconstrained 9 1 1\n3 3 2\n3 8 -5\n", None, false, "[0, 2, 0, -3]"),
        ("0 0 2\n1 0 -5\n0 1 0.5\n", None, false, "[0, 2, 0, -2.5]"),
        ("# vartype=SPIN\n0 0 2\n0 4000000000 -5\n", None, false, "[-7, 7, 3, -3]"),
        ("2 2\n1 1 2\n1 2 -5\n", Some(Format::Orlib), true, "[0, 2, 0, -8]"),
        ("1\n2 2\n1 1 2\n1 2 -5\n", Some(Format::Orlib), true, "[0, 2, 0, -8]"),
        ("2 2\n1 1 2\n1 2 -5\n", Some(Format::Maxcut), true, "[0, -5, -5, 0]"),
        ("2 1\n1 2\n", Some(Format::Maxcut), true, "[0, 1, 1, 0]"),
        ("3 2\n1 2 4\n2 3 7\n", Some(Format::Subgraph), true, "[NaN, NaN, NaN, 4, NaN, 0, 7, NaN]"),
        (
            "MAX\n 2x - y + [ 4 x*y - x^2 ]/2 + 1\nst\n x + y >= 1\nbin\n x y\nend",
            None,
            true,
            "[NaN, 2.5, 0, 3.5]",
        ),
        (
            "* #variable= 3 #constraint= 1\nmin: +1 a -2 b ~a + 5 a b ~c;\n+2 a b c +1 c<=2 ;",
            None,
            false,
            "[0, 1, -2, 6, 0, 1, -2, NaN]",
        ),
        ("c new\nh 1 7 0\n3 -1 -7 -9 0\n2 9 0\n1 0", None, false, "[NaN, 3, 3, 3, NaN, 1, 1, 4]"),
        ("p wcnf 2 2 5\n5 1\n 2 0\n4 -1 -1 0", None, false, "[NaN, 4, 0, 4]"),
        ("p cnf 2 2\n1 -2 0 1 -1 0\n%\n0", None, false, "[0, 0, 1, 0]"),
        ("Subject To\n c: 1 <= x + 2y <= 2\nBinary\n x y\nEnd", None, false, "[NaN, 0, 0, NaN]"),
        (
            "Minimize\n obj: x[1,2] + 1e1 end\nBounds\n end = 1\n -inf <= x[1,2] <= 1\nBinary\n x[1,2]\n end\nEnd",
            None,
            false,
            "[NaN, NaN, 10, 11]",
        ),
    ] {
        let model = read(text, format);
        assert_eq!((values(&model).as_str(), model.1.maximizes()), (expected, maximizes), "{text}");
        for saved in [
            text.replace('\n', "\r\n"),
            text.replace('\n', " \r"),
            format!("\u{feff}\n{}\n\n", text.replace(' ', "\t")),
        ] {
            assert_eq!(values(&read(&saved, format)), expected, "{saved:?}");
        }
    }
}

#[test]
fn every_conversion_keeps_every_energy_up_to_the_constant() {
    for seed in 0..100 {
        let mut random = stream(seed, 0);
        let mut text = String::from("Maximize\n 0 a + 0 b + 0 c + 0 d + 3 + [\n");
        for _ in 0..8 {
            let [a, b] = [0; 2].map(|_| ["a", "b", "c", "d"][random.random_range(0..4)]);
            text += &format!(" + {} {a} * {b}\n", f64::from(random.random_range(-9..9)) / 4.0);
        }
        let source =
            read(&(text + "] / 2\nSubject To\n 2 a + 2 b + 2 d = 4\nBinary\n a b c d\nEnd"), None);
        assert_eq!(values(&read(&written(&source, Format::Lp), None)), values(&source));

        let model = penalized(source.0.clone(), &source.1, None).unwrap().0;
        let labels = source.1;
        let bits = |n: u32, count: usize| (0..count).map(|i| n >> i & 1 == 1).collect();
        let lowest = (0..16)
            .map(|n| model.evaluate(bits(n, 4)))
            .min_by(|a, b| a.energy().total_cmp(&b.energy()));
        assert!(lowest.unwrap().objective().is_some());
        for format in [Format::Qbsolv, Format::Coo, Format::Orlib, Format::Maxcut] {
            let (other, _) = read(&written(&(model.clone(), labels.clone()), format), Some(format));
            for n in 0..16 {
                let energy = other.evaluate(bits(n, other.variable_count())).energy();
                assert_eq!(
                    energy + model.expanded_offset(),
                    model.evaluate(bits(n, 4)).energy(),
                    "{format}"
                );
            }
        }
    }
}

#[test]
fn a_cut_comes_back_as_the_same_graph_and_numbers_keep_their_gaps() {
    let graph = "4 2\n1 2 0.1\n2 3 -0.7\n";
    assert_eq!(written(&read(graph, Some(Format::Maxcut)), Format::Maxcut), graph);
    let sparse = read("# offset=2\n7 7 1e-7\n7 3 -2.5", None);
    assert_eq!(
        written(&sparse, Format::Coo),
        "# vartype=BINARY\n# offset=2\n3 3 0\n3 7 -2.5\n7 7 0.0000001\n"
    );
    assert_eq!(
        written(&sparse, Format::Qbsolv),
        "c offset=2\np qubo 0 8 2 1\n3 3 0\n7 7 0.0000001\n3 7 -2.5\n"
    );
}

#[test]
fn a_bad_file_names_its_line_and_cause() {
    let cut = Some(Format::Maxcut);
    let lp = Some(Format::Lp);
    for (text, format, expected) in [
        ("2 1\n1 2 1", None, "model: OR-Library files and edge lists look alike"),
        ("2 2\n1 2 1", cut, "line 1: the header promises 2 entries, and the file has 1"),
        ("2 1\n0 1 1", cut, "line 2: \"0\" is not a variable; they count from 1 to 2"),
        ("2 2\n1 2 1\n1 2", cut, "line 3: expected two variables and a value"),
        ("99999999999 0", cut, "the limit is 10000000"),
        ("10\n2 1\n1 2 1", Some(Format::Orlib), "holds 10 problems"),
        ("0 0 1\n0 1 nan", None, "line 2: \"nan\" is not a finite number"),
        ("0 0 1\n0 1 1,5", None, "line 2: \"1,5\" is not a number; write a decimal point"),
        ("0 0 1\ncost 1 2", None, "line 2: \"cost\" is not a variable"),
        ("0 1 1e300", None, "too large"),
        ("# vartype=INTEGER\n0 0 1", None, "line 1: the vartype"),
        ("min\n x - stock\nbin\n x", lp, "line 2: the variable \"stock\" is continuous"),
        (
            "min\n x - n\nbin\n x\nGeneral\n n",
            lp,
            "line 2: the variable \"n\" is an integer with no upper bound",
        ),
        ("min\n x\nst\n q: [ x * y ] / 2 >= 1", lp, "line 4: only the objective has / 2"),
        (
            "min\n x + s + 2 t\nst\n x + s + t >= 1.5\n s <= 1\nbin\n x",
            lp,
            "line 2: the variable \"t\" is continuous",
        ),
        ("min\n x\nst\n c: x = 1 -> y >= 1", lp, "an indicator"),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 0",
            None,
            "line 2: the matrix is 2 by 3",
        ),
        (
            "%%MatrixMarket matrix array real general\n9999999 9999999\n1",
            None,
            "line 2: this promises",
        ),
        ("1,2,3,4\n5,6,7,8\n", None, "2 rows of 4 cells"),
        ("1,2\n3,x\n", None, "line 2, column 2: \"x\" is not a number"),
        (",a,b\na,1,2\nc,3,4", Some(Format::Dense), "line 3: the label \"c\" heads no column"),
        ("NAME\nROWS\n N obj\nCOLUMNS\n x obj 1\n", None, "no line ENDATA"),
        (
            "NAME\nROWS\n N obj\nCOLUMNS\n x cost 1\nENDATA",
            None,
            "line 5: the row \"cost\" is not in ROWS",
        ),
        ("name\nQBN\nminimize\n3\n9000000000\n1 1 1", None, "it ends before a product"),
        ("{\"type\": \"BinaryQuadraticModel\"}", None, "a dimod model in JSON"),
        ("DIMODBQM\u{2}", None, "dimod's own files"),
        ("c graph\np edge 2 1\ne 1 2", None, "a DIMACS graph"),
        ("* #variable= 2 #constraint= 1\nmin: +1 x1;", None, "line 1: the header promises 1 con"),
        ("min: +1 x1\n+1 x1 >= 1;", Some(Format::Opb), "line 2: found \">=\""),
        ("min: +1 x1;\n+1 x1 > 0;", Some(Format::Opb), "line 2: found \">\", but expected >="),
        ("min: +1 x1+2 x2;", Some(Format::Opb), "line 1: found \"x1+2\""),
        ("min: +1 x1;\n+1 x1 >= 1", Some(Format::Opb), "line 2: this has no ;"),
        ("soft: 5;\n[2] +1 x1 >= 1;", Some(Format::Opb), "the WBO format"),
        ("p wcnf 2 2 9\n9 1 2 0\n", None, "line 1: the header promises 2 clauses"),
        ("p wcnf 2 1 9\n9 1 3 0\n", None, "line 2: 3 is not a literal"),
        ("h 1 0\n3 1 2\n4 2 0", None, "line 2: this clause has no 0"),
        ("min\n [ x * y ]\nbin\n x y", lp, "line 2: expected / 2"),
        ("min\n x y\nbin\n x y", lp, "line 2: found \"y\", but expected a sign"),
        (
            "min\n x\nst\n x <= 2 y\nbin\n x y",
            lp,
            "line 4: found \"y\", but expected the row to end",
        ),
        ("min\n c + b\nst\n c + s + b >= 4\n s + c - b >= 0\nbin\n b", lp, "\"s\" is continuous"),
        ("min\n x +", lp, "found the end of the file"),
        ("max\n a\nst\n a + b <> 1\nbin\n a b", lp, "line 4: found \"<>\""),
        ("max\n a\nst\n a+b!=1\nbin\n a b", lp, "line 4: found \"!=\""),
        ("Max\n a\nSt\nc: a - bin <= 0\nGenerals\nbin\na\nEnd", lp, "line 6: \"bin\" could be"),
        ("Max\n a\nSt\nc: a - end <= 0\nGenerals\nend\na\nEnd", lp, "line 6: \"end\" could be"),
        ("Min\n gen\nSt\n c: gen - a >= 1\nBinary\n a", lp, "line 2: \"gen\" could be"),
        ("min\n a\nBounds\n a <= 3\nGenral\n a", lp, "expected <=, =, >= or free"),
        ("ROWS\n N c\nCOLUMNS\n x c 1\nENDATA\nBOUNDS\n BV B x", None, "line 6: this section"),
    ] {
        let error = parse("model", text.as_bytes(), &options(format)).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn what_a_matrix_cannot_hold_is_refused() {
    let (knapsack, labels) = read("min\n x\nst\n load: x + 2 y <= 2\nbin\n x y", None);
    assert!(
        matches!(penalized(knapsack, &labels, None), Err(WriteError::Row(name)) if name == "load")
    );
    let mut builder = ModelBuilder::new(200_000);
    builder.add_k_hot((0..200_000).map(Variable::new).collect(), 7, 1.0);
    let huge =
        write(&builder.build().unwrap(), &Labels::default(), Format::Coo, &mut std::io::sink());
    assert!(matches!(huge, Err(WriteError::TooLarge(_))));
}

/// The best objective of a small model in its file's sense, with the values that give it.
fn best(text: &str) -> (f64, String) {
    let (model, labels) = read(text, None);
    let count = model.variable_count();
    let all = (0..1 << count)
        .map(|n: u32| model.evaluate((0..count).map(|at| n >> at & 1 == 1).collect()));
    let best = all.min_by(|a, b| a.rank(b)).unwrap();
    let values: Vec<String> =
        labels.values(best.bits()).map(|(name, value)| format!("{name}={value}")).collect();
    (labels.value(best.objective().unwrap()), values.join(" "))
}

#[test]
fn bounds_slacks_and_fixed_columns_have_their_values() {
    let fixed_mps = "NAME\nOBJSENSE\n    MAX\nROWS\n N  all gain\n E  my band\nCOLUMNS\n    \
        my x      all gain             2   my band              1\nRHS\n              my band              9\nRANGES\n    \
        R         my band             -4\nBOUNDS\n UI B         my x                20\nENDATA";
    let qplib = "ring\nLGQ\nmaximize\n2\n1\n1\n1\n2 3\n0.5\n2\n1 1 1 2\n1 2 2 2\n0\n1e19\n-1e19\n0\n25\n0\n\
        0\n0\n9\n0\n1\n0\n0\n0\n0\n0\n0\n0\n1\n1 east\n0";
    for (text, value, values) in [
        // The rows bound the integers: from above in a knapsack, and from below in a cover.
        ("max\n 5 a + 4 b\nst\n 6 a + 4 b <= 22\ngeneral\n a b", 21.0, "a=1 b=4"),
        ("min\n 5 a + 4 b\nst\n 6 a + 4 b >= 22\ngeneral\n a b", 19.0, "a=3 b=1"),
        ("min\n 2 s + x\nst\n 3 x + s = 4.5\nbounds\n x <= 9\ngeneral\n x", 4.0, "s=1.5 x=1"),
        ("min\n x + 3 ONE_VAR_CONSTANT\nst\n c_e: ONE_VAR_CONSTANT = 1\nbin\n x", 3.0, "x=0"),
        ("max\n x + y\nLazy Constraints\n [ x * y ] + x <= 0\nbin\n x y", 1.0, "x=0 y=1"),
        ("min\n b\nst\n c + b <= -3\n c - b <= -2\nbounds\n c free\nbin\n b", 0.0, "b=0 c=-3"),
        (fixed_mps, 18.0, "my x=9"),
        (",-3,4\n-3,,5\n4,5,", -6.0, "0=1 1=1 2=0"),
        (qplib, 15.5, "east=3 2=4"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1", 0.0, "1=0 2=0"),
        ("-1 2 3\n0 -2 -4\n0 0 1", -5.0, "0=0 1=1 2=1"),
    ] {
        assert_eq!(best(text), (value, values.into()), "{text}");
    }
}
