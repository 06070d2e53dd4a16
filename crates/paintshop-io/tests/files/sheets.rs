//! Lists as planners keep them: what their columns and rows are taken for.

use paintshop_io::{Day, OutputFile, PlanFile, ReadOptions};
use paintshop_model::{Color, Plan};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

pub(crate) fn read(text: &str) -> Day {
    Day::parse("day.csv", text.into()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub(crate) fn refusal(text: &str) -> String {
    Day::parse("day.csv", text.into()).unwrap_err().to_string()
}

/// The first letter of each car's color in line order, as a capital if the car is locked.
pub(crate) fn line(day: &Day) -> String {
    let instance = day.instance();
    let letter = |(car, &color): (usize, &Color)| {
        let letter = instance.color_name(color).chars().next().unwrap();
        if instance.locked(car).is_some() { letter.to_ascii_uppercase() } else { letter }
    };
    instance.given_colors().unwrap().iter().enumerate().map(letter).collect()
}

pub(crate) fn says(day: &Day, words: &str) -> bool {
    day.notes().iter().any(|note| note.contains(words))
}

#[test]
fn each_language_is_read_without_flags() {
    for (header, yes, no) in [
        (
            "Seq. No.,Order #,Model code,Exterior colour,Frozen?,Qty,Production date,Paint line",
            "Y",
            "N",
        ),
        (
            "Reihenfolge,Auftragsnummer,Fahrzeugtyp,Farbcode,Fixiert,Stückzahl,Produktionstag,Linie",
            "J",
            "nein",
        ),
        ("Séquence,N° de commande,Modele,Teinte,Figé,Qté,Jour,Ligne", "O", "N"),
        ("Secuencia,Nº pedido,Modelo,Código de color,Bloqueado,Cantidad,Día,Línea", "Sí", "No"),
        ("Progressivo,Commessa,Modello,Colore,Bloccato,Q.tà,Giorno,Linea", "sì", "no"),
        ("Sequência,Encomenda,Modelo,Cor,Travado,Qtde,Data,Linha", "Sim", "Não"),
        ("Poř. číslo,Číslo zakázky,Typ vozu,Barva,Zamčeno,Počet,Den,Linka", "ANO", "NE"),
        ("Lp.,Nr zlecenia,Model,Kolor,Zablokowane,Ilość,Dzień,Linia", "tak", "FAŁSZ"),
        ("生産順,オーダーNo,車種名,ﾎﾞﾃﾞｨｶﾗｰ,固定,台数,生産日,ライン", "○", "×"),
        ("순번,주문번호,차종,외장색상,고정여부,수량,생산일자,라인", "O", "X"),
        ("序号,订单号,车型,车身颜色,是否锁定,数量,日期,产线", "是", "否"),
        (
            "Folge / Sequence,Auftrag / Order,Modell / Model,Farbe (Color),Fix,Menge [Stk],Tag,Booth",
            "x",
            "",
        ),
    ] {
        let day = read(&format!(
            "{header}\n2,K1,van,red,{yes},1,16.03.2027,1\n1,K2,van,blue,{no},2,16.03.2027,1\n\
             1,K3,van,green,{no},1,17.03.2027,1\n1,K4,van,white,{no},1,16.03.2027,2\n\
             2,K5,van,red,{no},1,16.03.2027,2\n"
        ));
        let instance = day.instance();
        assert_eq!(
            (&*line(&day), instance.model_count(), instance.lines().len()),
            ("bbRgwr", 3, 2),
            "{header}"
        );
        assert!(day.columns().unwrap().contains(", order \""), "{header}");
    }
}

#[test]
fn a_header_that_means_something_else_has_no_role_and_a_note() {
    for (header, values) in [
        ("Line", ["Sport", "GT Line", "Sport", "GT Line"]),
        ("Line", ["10", "20", "10", "20"]),
        ("Date", ["2027-01-05", "2027-02-01", "2027-01-05", "2027-02-01"]),
        ("Fixed", ["roof", "tow bar", "", "roof"]),
        ("Quantity", ["2.5", "3.1", "2.5", "2.75"]),
        ("Pos", ["10", "10", "20", "10"]),
        ("Time", ["14:00", "09:00", "12:00", "11:00"]),
        ("Primer", ["yes", "no", "no", "no"]),
    ] {
        let rows = values.iter().zip(["red", "blue", "red", "blue"]).zip(1..);
        let rows: String =
            rows.map(|((value, color), at)| format!("K{at},van,{color},{value}\n")).collect();
        let day = read(&format!("Order,Model,Color,{header}\n{rows}"));
        assert_eq!((&*line(&day), day.instance().model_count()), ("rbrb", 1), "{header}");
        assert!(says(&day, &format!("{header:?} is not taken")), "{header}: {:?}", day.notes());
    }
}

#[test]
fn rows_that_are_not_cars_are_named() {
    let cars = "K1,van,red,Aldby\nK2,van,blue,Total Motors\n";
    for other in [
        "Total,2,2,",
        ",Summe,,2",
        "合计,,,2",
        "*,,,2",
        "van total,,,",
        "Subtotal,van,red,",
        "====,====,====,====",
        "Order,Model,Color,Dealer",
        "Auftrag,Modell,Farbe,Händler",
        "Late shift,,,",
        "Page 1 of 2,,,",
        "Printed 16.03.2027, 05:41, by PLAN01",
    ] {
        let day = read(&format!("Order,Model,Color,Dealer\n{cars}{other}\n{cars}"));
        assert_eq!(line(&day), "rbrb", "{other}");
        assert!(says(&day, "not cars, and left where they are: row 4 ("), "{other}");
    }
    let day = read("Model,Color\nvan,red\nvan,blue\n\nColor,Cars\nred,1\nblue,1\n");
    assert!(line(&day) == "rb" && says(&day, "rows 5, 6 and 7"));
}

#[test]
fn a_row_that_might_be_a_car_is_one() {
    let list =
        |row| format!("Order,Model,Color,Dealer\nK1,van,red,Aldby\nK2,van,blue,Corfe\n{row}\n");
    for row in ["K3,van,,", "K3,,red,", "K3,,,", "K3,bus,,Total", "\n,van,,", ",bus,,"] {
        assert!(refusal(&list(row)).contains("is empty"), "{row}");
    }
    for row in ["K3,Summit,green,Total", "Total 3,van,red,Ilam", "K3,Page,Sum,Ilam"] {
        assert_eq!(read(&list(row)).instance().car_count(), 3, "{row}");
    }
}

#[test]
fn positions_and_times_give_the_line_order() {
    for (header, values, order, models) in [
        ("Seq", ["998", "999", "1", "2"], "abcd", 1),
        ("Seq", ["1", "2", "1", "2"], "abcd", 2),
        ("Seq", ["S10", "S9", "S11", "S8"], "dbac", 1),
        ("Start time", ["00:10", "23:50", "00:20", "23:40"], "dbac", 1),
        ("Start time", ["23:40", "23:50", "00:10", "00:20"], "abcd", 1),
    ] {
        let rows: String = values
            .iter()
            .zip('a'..)
            .map(|(value, color)| format!("{value},van,{color}\n"))
            .collect();
        let day = read(&format!("{header},Model,Color\n{rows}"));
        assert_eq!((&*line(&day), day.instance().model_count()), (order, models), "{values:?}");
    }
}

#[test]
fn headings_with_dates_divide_days_and_a_counter_is_warned_of() {
    let day = read(
        "Monday 15.03.2027\nModel,Color,Skid\nvan,red,S7\nvan,blue,S8\nTuesday 16.03.2027\nvan,red,S9\nvan,blue,S10\n",
    );
    assert_eq!(day.instance().model_count(), 2);
    assert!(says(&day, "\"Skid\" looks like a sequence number or a time"));
}

#[test]
fn a_file_is_named_for_what_it_is() {
    for (start, kind) in
        [("%PDF-1.7", "a PDF"), ("<html><table>", "web page"), ("<?xml version=\"1.0\"?>", "XML")]
    {
        assert!(refusal(start).contains(kind), "{start}");
    }
    assert!(says(&Day::parse("day.xls", "model\tcolor\nvan\tred".into()).unwrap(), "it is text"));
}

/// The oracle reads the written text by itself, and follows each car by its order number.
#[test]
fn any_plan_of_any_list_keeps_each_order_in_its_line_and_day_and_each_place_in_its_row() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..150 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut rows = Vec::new();
        for (line, day) in
            [("L1", 16), ("L1", 17), ("L2", 16)].into_iter().take(random.random_range(1..=3))
        {
            for seq in 1..=random.random_range(2..7) {
                let [model, color] =
                    [["van", "bus"], ["red", "blue"]].map(|names| *names.choose(random).unwrap());
                let (cars, order) =
                    (if seed % 2 == 0 { 1 } else { random.random_range(1..4) }, rows.len());
                rows.push(format!("{line},2027-03-{day},{seq},{cars},K{order},{model},{color}"));
            }
        }
        if seed % 3 == 0 {
            rows.shuffle(random);
        }
        let text = format!("Line,Day,Seq,Qty,Order,Model,Color\n{}\nTotal\n", rows.join("\n"));
        let day = read(&text);
        let (instance, mut colors) =
            (day.instance(), day.instance().given_colors().unwrap().to_vec());
        for cars in instance.models().map(|model| instance.cars_of(model)) {
            let [a, b] = [(); 2].map(|()| *cars.choose(random).unwrap() as usize);
            colors.swap(a, b);
        }
        let plan = Plan::check(instance, colors).unwrap();
        for name in ["plan.xlsx", "plan.csv"] {
            let path = folder.path().join(name);
            day.write_plan(instance, &plan, &OutputFile::new(&path, &[]).unwrap()).unwrap();
            let checked =
                PlanFile::read(&path, &ReadOptions::default()).unwrap().check(&day, instance);
            assert_eq!(checked.as_ref(), Ok(&plan), "{text}");
        }
        let written = std::fs::read_to_string(folder.path().join("plan.csv")).unwrap();
        let cars = |text: &str, columns: &[usize]| {
            let rows = text
                .lines()
                .map(|row| row.split(',').collect::<Vec<_>>())
                .filter(|row| row[0].len() == 2);
            let cars = rows.flat_map(|row| {
                vec![columns.iter().map(|&at| row[at]).collect::<String>(); row[3].parse().unwrap()]
            });
            let mut cars: Vec<String> = cars.collect();
            cars.sort();
            cars
        };
        for columns in [&[0, 1, 2, 5][..], &[0, 1, 4, 5, 6]] {
            assert_eq!(cars(&written, columns), cars(&text, columns), "{text}");
        }
        assert!(written.ends_with("\nTotal\n"));
    }
}

#[test]
fn a_damaged_workbook_is_an_error_and_no_panic() {
    let folder = std::path::Path::new("../paintshop/tests/cases/sheets");
    for name in ["old-excel.xls", "open-document.ods", "book-keeps-formulas.xlsx"] {
        let sound = std::fs::read(folder.join(name)).unwrap();
        let cars = Day::parse(name, sound.clone()).unwrap().instance().car_count();
        for seed in 0..100 {
            let (random, mut bytes) = (&mut Pcg64::seed_from_u64(seed), sound.clone());
            let at = random.random_range(0..bytes.len());
            bytes[at] = random.random();
            match Day::parse(name, bytes) {
                Ok(day) => assert!(day.instance().car_count() <= cars + 1),
                Err(error) => assert!(error.to_string().starts_with(name)),
            }
        }
    }
}

/// How many of the four places the last order may take, when they have these times and it is due then.
fn places_in_time(times: [&str; 4], due: &str) -> Result<usize, String> {
    let rows: String = times
        .iter()
        .zip(["", "", "-", due])
        .map(|(time, due)| format!("{time};van;red;{due}\n"))
        .collect();
    let day = Day::parse("day.csv", format!("Start time;Model;Color;Due\n{rows}").into());
    day.map(|day| day.instance().window(3).len()).map_err(|error| error.to_string())
}

#[test]
fn a_due_date_is_compared_with_the_times_of_the_places() {
    let night = ["2027-03-04 23:00", "2027-03-04 23:30", "2027-03-05 00:00", "2027-03-05 00:30"];
    for (due, places) in [
        ("04.03.2027", 2),
        ("03/04/2027", 2),
        ("04/03/27 23:29", 1),
        ("5 March 00:00", 3),
        ("0:15", 3),
        ("11:45 PM", 2),
        ("2027-03-03", 0),
    ] {
        assert_eq!(places_in_time(night, due), Ok(places), "{due}");
    }
    let zoned = night.map(|time| format!("{time}+01:00"));
    assert_eq!(places_in_time(zoned.each_ref().map(String::as_str), "2027-03-04T22:45Z"), Ok(2));
    assert_eq!(places_in_time(["23:00", "23:30", "00:00", "00:30"], "00:10"), Ok(3));
    assert!(
        places_in_time(night, "02/05/2027").unwrap_err().contains("the day or the month first")
    );
    assert!(says(&read("Model,Color,Due\nvan,red,2027-03-04\n"), "sets no limit"));
}

#[test]
fn an_instance_file_keeps_every_limit() {
    let text = r#"{"sequence": ["a", "a", "a"], "demand": {"a": {"r": 2, "b": 1}}, "colors": ["r", "b", "r"],
        "max_shift": 1, "lock_first": 1, "earliest": {"2": 3}, "purge_after": 1, "default_cost": 2,
        "costs": {"b": {"r": "forbidden"}}}"#;
    let mut stored = text.as_bytes().to_vec();
    for _ in 0..2 {
        let day = Day::parse("day.json", std::mem::take(&mut stored)).unwrap();
        let instance = day.instance();
        assert_eq!([0, 1, 2].map(|order| instance.window(order)), [0..1, 2..3, 1..3]);
        assert_eq!(Plan::from_names(instance, &["r", "r", "b"]).unwrap().cost().value(), 3.0);
        assert!(
            Plan::from_names(instance, &["r", "b", "r"])
                .unwrap_err()
                .to_string()
                .contains("forbidden")
        );
        paintshop_io::write_instance(instance, paintshop_io::InstanceFormat::Json, &mut stored)
            .unwrap();
    }
}
