//! Each input format: clean, as people save it, and broken.

use paintshop_io::{Day, InstanceFormat, PlanFile, ReadOptions, write_instance};
use paintshop_model::{Generator, Instance};

fn read(name: &str, content: impl AsRef<[u8]>) -> Day {
    Day::parse(name, content.as_ref().to_vec()).unwrap()
}

fn fault(name: &str, content: impl AsRef<[u8]>) -> String {
    Day::parse(name, content.as_ref().to_vec()).unwrap_err().to_string()
}

/// Each car as `model/color`.
fn cars(instance: &Instance) -> String {
    let cars = instance.sequence().iter().zip(instance.given().unwrap().colors());
    cars.map(|(&m, &c)| format!("{}/{}", instance.model_name(m), instance.color_name(c)))
        .collect::<Vec<_>>()
        .join(" ")
}

fn demand(instance: &Instance, car: usize, color: &str) -> u32 {
    instance.demand(instance.sequence()[car], instance.color_named(color).unwrap())
}

#[test]
fn version_1_of_each_stored_format_opens() {
    let day = Day::read("tests/fixtures/instance-v1.json").unwrap();
    let instance = day.instance();
    assert_eq!(
        (instance.car_count(), demand(instance, 0, "silver"), demand(instance, 1, "red")),
        (12, 2, 0)
    );
    assert_eq!(instance.filler(instance.color_named("blue").unwrap()), Some("black"));
    assert_eq!(Day::read("tests/fixtures/instance-v1.toml").unwrap().instance(), instance);
    assert_eq!(
        PlanFile::read("tests/fixtures/result-v1.json", &ReadOptions::default())
            .unwrap()
            .check(&day, instance)
            .unwrap()
            .switches(),
        3
    );
}

#[test]
fn a_written_instance_reads_back_the_same_without_an_extension() {
    for (seed, format) in [(1, InstanceFormat::Json), (2, InstanceFormat::Toml)] {
        let instance = Generator::new(40, 15).generate(seed).unwrap();
        let mut bytes = Vec::new();
        write_instance(&instance, format, &mut bytes).unwrap();
        assert_eq!(read("-", bytes).instance(), &instance);
    }
}

#[test]
fn an_order_list_reads_the_same_however_it_is_saved() {
    let clean = "model,color\nCoupé,grün\n007,red\nCoupé,red\n";
    let utf16 = |mark: &str, order: fn(u16) -> [u8; 2]| {
        format!("{mark}{clean}").encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let variants: Vec<Vec<u8>> = vec![
        clean.into(),
        format!("\u{feff}{}\u{1a}", clean.replace('\n', "\r\n")).into(),
        clean.replace('\n', "\r").trim_end().into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        b"model,color\nCoup\xe9,gr\xfcn\n007,red\nCoup\xe9,red\n".to_vec(),
        format!("sep=;\n{}", clean.replace(',', ";")).into(),
        format!("Plan, Monday\n\n{}\n\n", clean.replace(',', "\t")).into(),
        ",MODEL , Paint_Colour,\n,Coupé, \"grün\",\n,,,\n,\"007\",red\u{a0},\n,COUPE\u{301},RED,\n"
            .into(),
        "position;model;color\n20;007;red\n1.000;Coupé;red\n3;Coupé;grün\n".into(),
    ];
    for variant in variants {
        for name in ["day.csv", "-"] {
            assert_eq!(
                cars(read(name, &variant).instance()),
                "Coupé/grün 007/red Coupé/red",
                "{variant:?}"
            );
        }
    }
}

#[test]
fn the_order_of_keys_and_the_line_ends_do_not_change_an_instance() {
    let json =
        read("a.json", r#"{"demand": {"a": {"red": 1, "blue": 1}}, "sequence": ["a", "a"]}"#);
    let toml = read("a.toml", "sequence = ['a', 'a']\r[demand.a]\rblue = 1\rred = 1.0\r");
    assert_eq!(json.instance(), toml.instance());
}

#[test]
fn merged_spellings_are_reported() {
    let day = read("day.csv", "model,color\nvan,Red\nvan,RED\nvan,red \n");
    assert_eq!(
        day.notes(),
        ["\"RED\" is read as the color \"Red\"", "\"red \" is read as the color \"Red\""]
    );
}

#[test]
fn a_renault_day_is_the_last_date_by_rank_with_options_as_the_model() {
    let text = "Date;SeqRank;Ident;Paint Color;HPRC1;LPRC1;\r\n2003 9 5;7;001;9;1;1;\r\n\r\n\
                2003 10 1;10;002;4;0;1;\r\n2003 10 1;9;003;5;1;0;";
    assert_eq!(cars(read("vehicles.txt", text).instance()), "options 10/5 options 01/4");
    let remarked = text.replace("LPRC1;", "LPRC1;Remark").replace("4;0;1;", "4;0.0;1;late");
    assert_eq!(cars(read("vehicles.txt", remarked).instance()), "options 10/5 options 01/4");
    assert_eq!(
        fault("v.txt", text.replace("5;1;0", "5;2;0")),
        "v.txt, row 5: the option \"HPRC1\" is \"2\"; it must be 0 or 1"
    );
}

#[test]
fn dwave_counts_are_black_and_a_word_has_one_car_of_each_color() {
    for name in ["exp.yml", "-"] {
        let day = read(name, "sequence: [n, 7, n, n]\ncounts:\n  n: 2\n  7: 0\n");
        assert_eq!(
            [(0, "black"), (0, "white"), (1, "white")].map(|(car, color)| demand(
                day.instance(),
                car,
                color
            )),
            [2, 1, 1]
        );
    }
    let day = read("word.txt", "a b\nb\ta\n");
    assert_eq!(
        (
            day.instance().car_count(),
            demand(day.instance(), 1, "0"),
            demand(day.instance(), 1, "1")
        ),
        (4, 1, 1)
    );
}

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    for (name, content, message) in [
        (
            "a.csv",
            "order,model,color\n\n000731,van,\n",
            "a.csv, row 3: the color is empty (order 000731)",
        ),
        (
            "a.csv",
            "title\rkind;color\rvan;red",
            "a.csv, row 2: there is no column \"model\"; the columns are \"kind\", \"color\"",
        ),
        (
            "a.csv",
            "model,color,position\na,b,1\na,b,1.0",
            "a.csv, row 3: position 1 is already in row 2",
        ),
        (
            "a.csv",
            "model,color,note\na,b,\"x\na,c,y\n",
            "a.csv, row 2: a quote opens here and is never closed",
        ),
        (
            "a.csv",
            "model,color\nvan, long,red\n",
            "a.csv, row 2: it has more cells than the header",
        ),
        ("a.csv", "model,color\na,b\ncolor,model\n", "a.csv, row 3: it heads a list with other"),
        (
            "a.csv",
            "model,color,colour\na,b,c\n",
            "a.csv, row 1: columns 2 (\"color\") and 3 (\"colour\") could both be",
        ),
        ("a.csv", "model,color\n", "a.csv, row 1: there are no rows below the header"),
        ("-", " \n", "standard input: it is empty"),
        ("a.txt", "a b a", "a.txt, symbol 2: \"b\" appears 1 time(s)"),
        (
            "a.json",
            "{\"sequense\": []}",
            "a.json, line 1, column 11: unknown key \"sequense\"; did you mean \"sequence\"?",
        ),
        (
            "a.json",
            "{\"version\": 2, \"x\": 1}",
            "a.json, line 1, column 13: this is format version 2",
        ),
        (
            "a.json",
            "{\"demand\": {\"a\": {\"r\": 1,\n\"r\": 2}}}",
            "a.json, line 2, column 3: the key \"r\" appears twice",
        ),
        (
            "a.toml",
            "sequence = [\"a\"]\n[demand.a]\nr = -1",
            "a.toml, line 3: -1 is not a whole number",
        ),
        (
            "a.toml",
            "sequence = [\"a\"]\n[demand.a]\nr = 3",
            "a.toml: model \"a\" has 1 cars in the sequence, but its demand adds up to 3",
        ),
        (
            "a.yml",
            "sequence: [a]\ncounts: {a: 2}",
            "a.yml, counts: model \"a\" has 1 cars in the sequence, but needs 2",
        ),
        (
            "a.yml",
            "sequence: [a]\ncount: {a: 2}",
            "a.yml, line 2, column 1: unknown key \"count\"; did you mean \"counts\"?",
        ),
    ] {
        let fault = fault(name, content);
        assert!(fault.starts_with(message), "{fault}");
    }
    assert!(
        fault("a.csv", b"model,color\na,gr\xc3\xbcn\na,gr\xfcn\n")
            .starts_with("a.csv, line 3: this line is not UTF-8")
    );
}

#[test]
fn sizes_and_nesting_past_the_limits_are_refused() {
    let colors: String = (0..=Instance::MAX_COLORS).map(|color| format!("van,{color}\n")).collect();
    assert!(
        fault("a.csv", format!("model,color\n{colors}"))
            .contains("row 1002: there are more than 1000 colors")
    );
    assert!(
        fault("a.csv", format!("model,color{}", "\n".repeat(3_000_000)))
            .contains("lines, which is the limit")
    );
    assert!(fault("a.txt", "a ".repeat(Instance::MAX_CARS + 2)).contains("more than 1000000 cars"));
    for (name, start) in
        [("a.json", "{\"sequence\": "), ("a.toml", "sequence = "), ("a.yml", "sequence: ")]
    {
        assert!(fault(name, format!("{start}{}", "[".repeat(100_000))).starts_with(name));
    }
}
