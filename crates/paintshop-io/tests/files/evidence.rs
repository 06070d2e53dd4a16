//! Sheets in which the evidence for a role is spread, doubled or flawed. Each is read rightly or refused,
//! and whatever is not used is reported.

use std::path::Path;

use paintshop_io::internal::{Loaded, RuleOptions};
use paintshop_io::{Day, OutputFile};
use paintshop_model::Plan;

use crate::sheets::{line, read, refusal, says};

/// Six vans in the colors a to f, with further columns. Each has its header, and then its cells between bars.
fn list(columns: &[(&str, &str)]) -> String {
    let mut rows = vec!["Order;Model;Color".to_owned()];
    rows.extend(
        ('a'..='f')
            .zip([41, 17, 93, 15, 70, 38])
            .map(|(color, number)| format!("K{number};van;{color}")),
    );
    for (header, cells) in columns {
        assert_eq!(cells.split('|').count(), 6, "{cells}");
        let cells = std::iter::once(*header).chain(cells.split('|'));
        rows.iter_mut().zip(cells).for_each(|(row, cell)| *row += &format!(";{cell}"));
    }
    rows.join("\n") + "\n"
}

/// The day under a plant file with this text.
fn load(text: &str, plant: &str) -> Result<Loaded, String> {
    let plant =
        RuleOptions::parse(Path::new("plant.toml"), format!("version = 1\n{plant}").as_bytes());
    let plant = plant.map_err(|error| error.to_string())?;
    Loaded::new(Path::new("day.csv"), Some(text.into()), RuleOptions::default(), plant)
        .map_err(|error| error.to_string())
}

fn has_warning(text: &str) -> bool {
    load(text, "").unwrap();
    load(text, "strict = true").is_err()
}

/// The number of places that each order may take.
fn room(day: &Day) -> Vec<usize> {
    (0..day.instance().car_count()).map(|order| day.instance().window(order).len()).collect()
}

/// The text of the plan with these colors, in a file of this name.
fn written(day: &Day, colors: &[&str], name: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let plan = Plan::from_names(day.instance(), colors).unwrap();
    day.write_plan(day.instance(), &plan, &OutputFile::new(&path, &[]).unwrap()).unwrap();
    std::fs::read_to_string(path).unwrap()
}

const HOURS: (&str, &str) = ("Start time", "06:00|07:00|08:00|09:00|10:00|11:00");
const ONE_DAY: (&str, &str) =
    ("Day", "16.03.2027|16.03.2027|16.03.2027|16.03.2027|16.03.2027|16.03.2027");

#[test]
fn every_column_of_locks_and_every_status_counts() {
    for (columns, expected) in [
        (vec![("Fixiert", "x|||||"), ("Gesperrt", "||ja|||"), ("Frozen", "0|0|0|0|0|1")], "AbCdeF"),
        (vec![("Locked", "1.0|NaN|nan|0.0|<NA>|None")], "Abcdef"),
        (vec![("Status", "40 Lackiert|in Arbeit|geplant||OK|Not painted")], "ABcdef"),
        (
            vec![
                ("Order status", "Painted 06:12|Cancelled|Open|Open|Open|Open"),
                ("Lock", "|||||x"),
            ],
            "AcdeF",
        ),
        (vec![("Painted", "yes|yes|no|no|no|no")], "ABcdef"),
    ] {
        assert_eq!(line(&read(&list(&columns))), expected, "{columns:?}");
    }
    for statuses in ["10|20|20|20|20|20", "done|done|done|done|done|done"] {
        let text = list(&[("Status", statuses)]);
        assert!(line(&read(&text)) == "abcdef" && has_warning(&text), "{statuses}");
        assert!(load(&text, "strict = true\n[columns]\nstatus = ''").is_ok());
    }
}

#[test]
fn a_second_column_of_the_model_divides_it_or_is_reported() {
    let two = "a|a|a|b|b|b";
    for (header, cells, models, warns) in [
        ("Body style", two, 2, false),
        ("Karosserie", two, 2, false),
        ("Vehicle type", "x|x|x|x|x|x", 1, false),
        ("Variant", two, 1, true),
        ("Model description", two, 1, true),
        ("Body", "B7|B2|B9|B4|B1|B5", 1, false),
    ] {
        let text = list(&[(header, cells)]);
        assert_eq!(
            (read(&text).instance().model_count(), has_warning(&text)),
            (models, warns),
            "{header}"
        );
    }
}

#[test]
fn of_two_columns_the_likelier_is_taken_and_the_other_is_named() {
    for (headers, expected) in [
        ("Color;Exterior color", "rb"),
        ("Farbe (innen);Farbe", "rb"),
        ("Lack;Farbcode", "rb"),
        ("Colour;Paint code", "xx"),
    ] {
        let day = read(&format!("Model;{headers}\nvan;x;red\nvan;x;blue\n"));
        assert_eq!(line(&day), expected, "{headers}");
        assert!(says(&day, "which differs") || expected == "rb", "{headers}");
    }
    let text = list(&[("Position", "1|2|3|4|5|6"), ("Lackierfolge", "6|4|2|1|3|5")]);
    assert!(line(&read(&text)) == "dcebfa" && says(&read(&text), "and not \"Position\""));
    let text = list(&[("Seq", "1|2|3|4|5|6"), ("Paint sequence", "|||||")]);
    assert_eq!(line(&read(&text)), "abcdef");
}

#[test]
fn limits_hold_however_an_export_writes_them() {
    let date = "2027-03-16";
    let due = format!("{date} 07:30|||||{date} 09:00");
    let expected = [2, 6, 6, 6, 6, 4];
    for empty in [
        "00.00.0000",
        "0000-00-00 00:00:00",
        "00000000",
        "NULL",
        "NaT",
        "0",
        "1900-01-01",
        "9999-12-31",
        "-",
    ] {
        let cells = due.replace("|||||", &format!("|{empty}|{empty}|{empty}|{empty}|"));
        assert_eq!(room(&read(&list(&[ONE_DAY, HOURS, ("Due", &cells)]))), expected, "{empty}");
    }
    for times in [
        "060000|070000|080000|090000|100000|110000",
        "60000|70000|80000|90000|100000|110000",
        "600|700|800|900|1000|1100",
        "6.00|7.00|8.00|9.00|10.00|11.00",
    ] {
        assert_eq!(
            room(&read(&list(&[ONE_DAY, ("Start time", times), ("Due", &due)]))),
            expected,
            "{times}"
        );
    }
    let dates = format!("{date}|{date}|00000000|{date}||{date}");
    let pair =
        [ONE_DAY, HOURS, ("Due time", "073000|000000|000000|||090000"), ("Due date", &dates)];
    assert_eq!(room(&read(&list(&pair))), expected);
    let two = [ONE_DAY, HOURS, ("Due", "07:30|||||10:00"), ("Deadline", "08:30|||||09:00")];
    assert_eq!(room(&read(&list(&two))), expected);
    let midnight = [format!("{date} 00:00:00").as_str(); 6].join("|");
    assert_eq!(room(&read(&list(&[ONE_DAY, HOURS, ("Due", &midnight)]))), [6; 6]);
}

#[test]
fn a_few_bad_cells_are_errors_and_switch_no_role_off() {
    for (columns, row) in [
        (vec![("Frozen", "|yse||||")], 3),
        (vec![("Pin", "x|x|?|||")], 4),
        (vec![("Units", "1|2|1|one|1|1")], 5),
        (vec![ONE_DAY, HOURS, ("Due", "asap|asap|asap|asap|07:30|asap")], 2),
        (vec![ONE_DAY, HOURS, ("Delivery date", "17.03.2027|17.03.2027|32.03.2027|||")], 4),
        (vec![("Date", "16.03.2027|16.03.2027|16.03.2027|17.03.2027|71.03.2027|17.03.2027")], 6),
        (vec![("Day", "|Mon|Mon|Tue|Tue|Tue")], 2),
        (vec![("Booth", "L1|L1|L11|L1|L1|L1")], 4),
        (vec![("Seq", "4|2||6|1|3")], 4),
        (vec![("Seq", "4|2|5|6|2|3")], 6),
        (vec![("Start time", "09:00|07:00|8 o'clock|06:00|10:00|11:00")], 4),
        (vec![("Seq", "4|5|6|1|2|3"), HOURS], 2),
    ] {
        let message = refusal(&list(&columns));
        assert!(message.starts_with(&format!("day.csv, row {row}: ")), "{columns:?}: {message}");
    }
}

#[test]
fn what_may_be_mistyped_gets_a_warning_with_its_row() {
    for (column, order, words) in [
        (("Seq", "11|12|130|14|15|16"), "abdefc", "row 4"),
        (("Seq", "11|12||14|15|16"), "abcdef", "in row 4"),
        (("Seq", "11|12|16|14|15|16"), "abcdef", "row 4"),
        (("Seq", "14|12|130|11|16|15"), "dbafec", "row 4"),
        (("Seq", "1|2|3|9997|9998|9999"), "defabc", "roll over"),
        (("Time", "06:00|07:00|12:00|09:00|10:00|11:00"), "abcdef", "row 4"),
        (("Start time", "07:00|06:00|06:00|09:00|10:00|08:00"), "bcafde", "line order is taken"),
    ] {
        let text = list(&[column]);
        let day = read(&text);
        assert!(
            line(&day) == order && says(&day, words) && has_warning(&text),
            "{column:?}: {} {:?}",
            line(&day),
            day.notes()
        );
    }
    let wrapped = list(&[("Seq", "4998|4999|5000|1|2|3")]);
    assert!(line(&read(&wrapped)) == "abcdef" && !has_warning(&wrapped));
    assert!(says(&read(&list(&[]).replace("K70", "K17")), "\"K17\" stands in rows 3 and 6"));
}

#[test]
fn all_mistakes_are_listed_at_once_up_to_a_limit() {
    let text = list(&[("Seq", "1|2|3|4|5|6"), ("Locked", "|||maybe||"), ("Qty", "1|1|1|1|1|x")]);
    let message = refusal(&text.replace(";a;", ";NULL;").replace("van;b", "?;b"));
    let lines = Vec::from_iter(message.lines());
    assert_eq!(lines[0], "day.csv, row 2: the color is empty (order K41, seq 1)");
    let rows = Vec::from_iter(lines[1..].iter().map(|line| &line[..7]));
    assert_eq!(rows, ["  row 3", "  row 5", "  row 7"]);
    let many = refusal(&format!("Model,Color\nvan,red\n{}", "van,\n".repeat(25)));
    assert!(many.lines().count() == 21 && many.ends_with("and 5 more"), "{many}");
}

#[test]
fn headings_divide_days_and_lines_and_any_other_is_warned_of() {
    for (first, second, lines, parts) in [
        ("Montag", "Dienstag", 1, 2),
        ("Day 1", "Day 2", 1, 2),
        ("Mon 15/3", "Mon 22/3", 1, 2),
        ("Paint plan for line A", "Line B", 2, 2),
        ("Kabine Nord", "Kabine Süd", 2, 2),
        ("Booth:,1", "Booth:,2", 2, 2),
        ("Early shift", "Spätschicht", 1, 1),
    ] {
        let text = format!(
            "{first}\nDealer,Order,Model,Color\nA,K1,van,red\nA,K2,van,blue\n{second}\nA,K3,van,red\n"
        );
        let day = read(&text);
        assert_eq!(
            (day.instance().lines().len(), day.instance().model_count()),
            (lines, parts),
            "{second}"
        );
        assert!(!has_warning(&text), "{second}");
    }
    assert_eq!(
        read("Model,Color\nMonday,\nvan,red\nTuesday,\nvan,red\n").instance().model_count(),
        2
    );
    for heading in ["Hall 2", "Booth cleaning", "Lines"] {
        assert!(
            has_warning(&format!("Order,Model,Color\nK1,van,red\n{heading}\nK2,van,blue\n")),
            "{heading}"
        );
    }
}

#[test]
fn a_header_over_two_rows_is_one_header_and_never_takes_in_a_car() {
    for header in [
        "Order,Vehicle,,,Locked\n,Model,Trim,Color,",
        "Order,Model,Color,,Locked\n,,Interior,Exterior,",
        "Order,Model,Interior,Exterior,Locked\nno.,code,Color,Color,",
        "Order,Car,,,Locked\n,Model,Seats,Colour,x = yes",
    ] {
        let day = read(&format!("Plan\n{header}\nK1,van,grey,red,x\nK2,van,grey,blue,\n"));
        assert_eq!(line(&day), "Rb", "{header}");
    }
    assert_eq!(line(&read("Model,Color,\nvan,red,fixed\nvan,blue,\n")), "rb");
    let text = "Order,Model,Color,\n,,Inside,Skin\nK1,van,grey,red\n";
    assert_eq!(line(&load(text, "color_column = 'Skin'").unwrap().day), "r");
}

#[test]
fn the_largest_table_is_the_list_unless_a_row_is_chosen() {
    let orders = "Ref,Kind,Finish\nK1,van,red\nK2,van,blue\nK3,van,red\nK4,van,red\n";
    let message = refusal(&format!("Plant,Shift,Planner,Week\nNorth,early,Ada,twelve\n\n{orders}"));
    assert!(
        message
            .starts_with("day.csv, row 4: there is no column \"model\"; the columns are \"Ref\""),
        "{message}"
    );
    let summed = format!("Model,Color,Cars\nvan,red,3\nvan,blue,1\n\n{orders}");
    assert!(refusal(&summed).contains("seems to sum up a longer one"));
    let own = "strict = true\nheader_row = 5\n[headers]\norder = 'Ref'\nmodel = 'Kind'\ncolor = ['Paintwork', 'Finish']";
    assert_eq!(line(&load(&summed, own).unwrap().day), "rbrr");

    let two = format!(
        "Model,Color\nvan,red\n\nOrder,Color,Model\nK1,blue,van\n{}Color,Model\nwhite,bus\n",
        "\n".repeat(200)
    );
    for (row, expected) in [(1, "r"), (4, "b"), (206, "w")] {
        assert_eq!(line(&load(&two, &format!("header_row = {row}")).unwrap().day), expected);
    }
    assert!(load(&two, "header_row = 900").unwrap_err().contains("there is no row 900"));
    assert!(
        load(&two, "[headers]\ncolr = 'Finish'").unwrap_err().contains("did you mean \"color\"")
    );
}

#[test]
fn no_order_is_lost_to_a_stray_quote_another_separator_or_a_sorted_header() {
    for (text, words) in [
        (
            "Order,Model,Color,Dealer\nK1,van,red,A\nK2,van,blue,\"\nK3,van,red,\"\n",
            "row 3: a quote in this row",
        ),
        (
            "Order,Model,Color\nK1,van,red\nK2;van;red\nK3,van,blue\n",
            "row 3: it seems to be an order",
        ),
        ("K1,van,red\nOrder,Model,Color\nP2,van,red\n", "row 1: it seems to be an order"),
        ("Order,Model,Color\nK1,van,red\nK2,van,-\nK3,van,tbd\n", "row 4: the color is \"tbd\""),
    ] {
        assert!(refusal(text).contains(words), "{}", refusal(text));
    }
}

#[test]
fn empty_carriers_stay_in_their_rows_and_ditto_marks_are_written_out() {
    let text = "Seq,Order,Model,Color\n1,K1,van,red\n2,,Leerskid,\n3,-,-,-\n4,K2,-\"-,blue\n5,K3,ditto,red\n";
    let plan = written(&read(text), &["blue", "red", "red"], "plan.csv");
    assert_eq!(
        plan,
        "Seq,Order,Model,Color\n1,K2,van,blue\n2,,Leerskid,\n3,-,-,-\n4,K1,van,red\n5,K3,van,red\n"
    );
}

#[test]
fn a_list_that_is_aligned_with_spaces_comes_back_so_or_as_csv() {
    let text = "Paint plan of today\n\nOrder  Model    Locked  Color\nK1     Alto GT          Polar White\nK2     Alto GT  no      Red\n\n(2 rows affected)\n";
    let day = Day::parse("day.txt", text.into()).unwrap();
    let swapped = text.replace(
        "K1     Alto GT          Polar White\nK2     Alto GT  no      Red",
        "K2     Alto GT  no      Red\nK1     Alto GT          Polar White",
    );
    assert_eq!(written(&day, &["Red", "Polar White"], "plan.txt"), swapped);
    assert!(
        written(&day, &["Red", "Polar White"], "plan.csv")
            .contains("\nK2,Alto GT,no,Red\nK1,Alto GT,,Polar White\n")
    );
}

#[test]
fn costs_may_have_a_unit_and_their_names_must_fit_the_day() {
    let day = "Model,Color\nvan,grey\nvan,blue\n";
    let with = |table: &str| {
        load(day, &format!("default_cost = 1\nstrict = true\ncost_table = '''{table}'''"))
    };
    for (cell, cost) in
        [("$12.50", 12.5), ("1.250,5 Kč", 1250.5), ("EUR 3", 3.0), ("4 min", 4.0), ("- €", 0.0)]
    {
        let loaded = with(&format!("from;to;cost\ngrey;blue;{cell}")).unwrap();
        assert_eq!(loaded.instance.given().unwrap().cost().value(), cost, "{cell}");
    }
    for (table, words) in [
        ("from;to;cost\ngrey;blue;3 €\nblue;grey;3 $", "another unit"),
        ("from;to;cost\ngrau;blau;x", "none of its colors"),
        ("from;to;cost\ngray;blue;x", "do not hold for \"grey\""),
        (";grey;blue\ngrey;0;2\nbleu;x;0", "do not hold for \"blue\""),
        ("grey;blue\n0;x\n2;0", "no row begins with a color"),
    ] {
        assert!(with(table).unwrap_err().contains(words), "{table}");
    }
    // A plant's ban on a color that today lacks is no mistake, and needs no default cost.
    let loaded =
        load(day, "strict = true\ncost_table = '''from;to;cost\nyellow;blue;x'''").unwrap();
    assert!(loaded.notes[0].cause.contains("yellow"));
}

#[test]
fn a_plan_that_would_not_pass_its_check_replaces_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.csv");
    std::fs::write(&path, "old").unwrap();
    // The plan is for a day whose orders stand elsewhere, so its moves put the wrong ones in place.
    let day = read("Order,Model,Color\nK1,van,red\nK2,van,blue\nK3,van,red\n");
    let other = read("Order,Model,Color\nK1,van,blue\nK2,van,red\nK3,van,red\n");
    let plan = Plan::from_names(other.instance(), &["red", "red", "blue"]).unwrap();
    let error =
        day.write_plan(other.instance(), &plan, &OutputFile::new(&path, &[]).unwrap()).unwrap_err();
    assert!(error.cause().contains("would not pass its own check"), "{error}");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
}

#[test]
fn limits_hold_beside_durations_placeholder_dates_midnight_and_a_rollover() {
    let due = ("Due", "07:30|||||09:00");
    let duration = ("Paint time", "00:45|00:45|00:45|00:45|00:45|00:45");
    let expected = [2, 6, 6, 6, 6, 4];
    assert_eq!(room(&read(&list(&[HOURS, duration, due]))), expected);
    let dated = ("Due", "1900-01-01 07:30:00|1900-01-01 00:00:00||||1900-01-01 09:00:00");
    assert_eq!(room(&read(&list(&[HOURS, dated]))), expected);

    let night = ("Start time", "22:00|23:00|00:00|01:00|02:00|03:00");
    let pair =
        [("Due date", "16.03.2027|17.03.2027|16.03.2027|||"), ("Due time", "22:30|00:00|00:00|||")];
    assert_eq!(room(&read(&list(&[ONE_DAY, night, pair[0], pair[1]]))), [1, 3, 2, 6, 6, 6]);
    for dates in ["16.03|16.03|17.03|||", "270316|270316|270317|||"] {
        let text = list(&[ONE_DAY, night, ("Due", dates)]);
        assert!(room(&read(&text)) == [6; 6] && has_warning(&text), "{dates}");
    }

    for no_date in ["1970-01-01T00:00:00Z", "0001-01-01T00:00:00+00:00", "1970-01-01 01:00:00"] {
        assert_eq!(room(&read(&list(&[HOURS, ("Due", &[no_date; 6].join("|"))]))), [6; 6]);
    }

    let rollover = ("Seq", "9997|9998|9999|1|2|3");
    let limits = [rollover, ("Earliest", "||2|||"), ("Latest", "|1|||9999|")];
    assert_eq!(room(&read(&list(&limits))), [6, 4, 2, 6, 3, 6]);
}

#[test]
fn ordinary_values_are_not_taken_for_marks_placeholders_or_typing_errors() {
    let text = list(&[("Priority", "↓|↑|→|↑|↓|↑"), ("Kind", "MTS|DTO|BTO|DTO|MTS|DTO")]);
    assert_eq!(written(&read(&text), &["a", "b", "c", "d", "e", "f"], "plan.csv"), text);
    assert_eq!(line(&read("Model,Color\nvan,red\nvan,↑\n")), "rr");

    assert_eq!(read("Model,Color\nKa,red\nKa+,blue\n").instance().car_count(), 2);
    assert!(refusal(&list(&[]).replace(";b", ";k. A.")).contains("stands for no value"));
    let code = list(&[]).replace(";b", ";TBC");
    assert!(refusal(&code).contains("--column color="));
    let notes = load(&code, "strict = true\ncolor_column = 'Color'").unwrap().notes;
    assert!(notes.iter().any(|note| note.cause.contains("is read as a name")));

    let primers = format!("Model,Color,Primer\n{}bus,red,white\n", "van,red,grey\n".repeat(10));
    assert!(has_warning(&primers));
    assert_eq!(line(&read(&list(&[("Seq", "110|120|10|20|30|40")]))), "cdefab");
}

#[test]
fn what_could_be_read_in_two_ways_is_never_passed_in_silence() {
    for column in [
        ("Status", "Planned|Cancel rejected||||"),
        ("Status", "Planned|Built, awaiting paint||||"),
        ("Start time", "09:00|06:00|soon|||"),
        ("Seq", "1437|1438|1|2|3|4"),
        ("Seq", "9991|9994|9997|2|5|8"),
        ("Seq", "9991|9994|9997|22|25|28"),
    ] {
        assert!(has_warning(&list(&[column])), "{column:?}");
    }
    assert!(refusal(&list(&[("Locked", "x|x|x||o|")])).starts_with("day.csv, row 6"));
    assert_eq!(line(&read(&list(&[("Locked", "x|x|x|o|o|x")]))), "abcDEf");
    let days = [("Day", "Tue|Mon|Tue|Mon|Mon|Tue"), ("Seq", "4|2|5|1|3|6")];
    assert_eq!(line(&read(&list(&days))), "dbeacf");
    assert_eq!(line(&read(&list(&[("Seq", "9991|9994|9997|2|5|8")]))), "abcdef");
    assert!(has_warning("Car,Color,Material\nGolf,red,Steel\nPolo,blue,Steel\n"));
    let second_clock = ("Entry time", "08:00|09:00|10:00|11:00|12:00|13:00");
    assert!(has_warning(&list(&[HOURS, second_clock, ("Latest", "09:30|||||")])));
    assert!(says(&read(&list(&[("Start time", "06:00||05:00|||08:00")])), "neighbors: row 4"));
    let base_body = list(&[("Body style", "|Estate|Estate|||")]);
    assert_eq!(read(&base_body).instance().model_count(), 2);
}

#[test]
fn titles_remarks_and_columns_with_one_value_are_weighed_against_headings() {
    for (title, column, cell, heading, parts, warns) in [
        ("Booth,North", "Dealer", "Klein", "", 1, false),
        ("16.03.", "Dealer", "Klein", "17.03.", 2, false),
        ("Monday", "Date", "12.03.2027", "Tuesday", 2, false),
        ("Booth 1", "Line", "Sport", "Booth 2", 2, false),
        ("Line A", "Booth", "1", "Line B", 1, true),
        ("Plan 16.03.2027", "Dealer", "Klein", "Dealer wants these by 19.03.2027", 2, true),
    ] {
        let other = cell.replace("Klein", "Meyer");
        let cars = format!("{cell},van,red\n{other},van,blue\n");
        let text = format!("{title}\n{column},Model,Color\n{cars}{heading}\n{cars}");
        let found = (read(&text).instance().model_count(), has_warning(&text));
        assert_eq!(found, (parts, warns), "{title}");
    }
}

#[test]
fn a_column_with_an_unknown_header_is_warned_of_if_its_cells_look_like_a_role() {
    let dates = "16.03.2027|16.03.2027|16.03.2027|17.03.2027|17.03.2027|17.03.2027";
    for (column, role) in [
        (("MES lock", "x|||||"), "locked"),
        (("Where", "Booth 1|Booth 2|Booth 1|Booth 2|Booth 1|Booth 2"), "line"),
        (("When", dates), "day"),
        (("Truck", "09:00|07:30||||15:00"), "due"),
    ] {
        let text = list(&[HOURS, column]);
        assert!(says(&read(&text), "is not read, but may hold") && has_warning(&text), "{role}");
        assert!(load(&text, &format!("strict = true\n[columns]\n{role} = ''")).is_ok(), "{role}");
    }
    for column in [("Sunroof", "x|||||"), ("Ordered", "05:00|04:00|05:30|03:00|05:10|02:00")] {
        assert!(!has_warning(&list(&[HOURS, column])), "{column:?}");
    }
    let times = dates.replace('|', " 06:00|") + " 07:00";
    assert!(says(&read(&list(&[("Start time", &times)])), "covers more than a day"));
    assert!(has_warning("Model,Color\nvan,red\nTotal 16.03.2027,1\nvan,blue\n"));
    assert!(has_warning("Model,Color\nvan,White\nvan,Whtie\n"));
}

#[test]
fn a_header_can_say_what_a_mark_means() {
    for (column, expected) in [
        (("Movable", "yes|no||yes|no|yes"), "aBcdEf"),
        (("Tauschbar", "x||x|x|x|x"), "aBcdef"),
        (("Movable", "yes|fixed|free|yes|locked|yes"), "aBcdEf"),
        (("Locked/Unlocked", "Locked|Unlocked|Unlocked|Locked||"), "AbcDef"),
        (("fest/verschiebbar", "fest|||||fest"), "AbcdeF"),
        (("Löschkennzeichen", "|X||||"), "acdef"),
        (("Cancelled", "0|0|1|0|0|0"), "abdef"),
        (("Sperrkennzeichen", "X|||||"), "Abcdef"),
    ] {
        let text = list(&[column]);
        assert!(line(&read(&text)) == expected && !has_warning(&text), "{column:?}");
    }
    assert!(refusal(&list(&[("Locked/Unlocked", "x|||||")])).contains("write locked or free"));
    for explanation in ["x = yes", "(x)"] {
        let text = format!(";;;Locked\n{}", list(&[(explanation, "|x||||")]));
        assert_eq!(line(&read(&text)), "aBcdef");
    }
}

#[test]
fn a_latest_number_that_can_be_no_position_is_a_time() {
    for (latest, expected) in [
        ("07.30|||||09.15", [2, 6, 6, 6, 6, 4]),
        ("073000|||||091500", [2, 6, 6, 6, 6, 4]),
        ("0730|||||", [2, 6, 6, 6, 6, 6]),
        ("2|||||1000", [2, 6, 6, 6, 6, 6]),
        ("1000|||||1000", [6; 6]),
    ] {
        assert_eq!(room(&read(&list(&[HOURS, ("Latest", latest)]))), expected, "{latest}");
    }
    assert!(refusal(&list(&[HOURS, ("Latest", "10.10|||||")])).contains("a date or a time; write"));
}

#[test]
fn a_chosen_table_keeps_the_orders_that_are_like_those_above_it() {
    let table = "Order,Model,Color\n1,van,red\n2,van,blue\n3,van,white\n";
    let loaded = load(&format!("{table}\n{table}"), "header_row = 6").unwrap();
    assert_eq!(line(&loaded.day), "rbw");
}

#[test]
fn one_heading_can_name_a_day_and_a_line() {
    for form in ["Mittwoch, DAY.03.2027 - Kabine LINE", "Mittwoch DAY.03. Kabine LINE"] {
        let mut text = "Order,Model,Color\n".to_owned();
        for (day, line) in [("17", "1"), ("17", "2"), ("24", "1"), ("24", "2")] {
            let heading = form.replace("DAY", day).replace("LINE", line);
            text += &format!("\"{heading}\"\nK{day}{line},van,red\n");
        }
        let day = read(&text);
        assert!(day.instance().lines().len() == 2 && says(&day, "into 2 days"), "{form}");
    }
}

#[test]
fn quantities_with_three_decimals_can_be_split() {
    let day = read("Model;Color;Qty\nvan;red;2,000\nvan;blue;2,000\nvan;white;2,000\n");
    let colors = ["red", "blue", "blue", "red", "white", "white"];
    let plan = written(&day, &colors, "plan.csv");
    assert!(line(&read(&plan)) == "rbbrww" && has_warning(&plan), "{plan}");
    let large = read("Model;Color;Qty\nvan;red;2,000\nvan;blue;350\n");
    assert_eq!(large.instance().car_count(), 2350);
    let mixed = read("Model;Color;Qty\nvan;red;2.000\nvan;blue;3.00\n");
    assert_eq!(mixed.instance().car_count(), 5);
}

#[test]
fn the_title_of_a_matrix_of_costs_can_give_its_direction() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("costs.csv");
    for (title, is_transposed, is_understood) in [
        ("Rows: next color; columns: previous color", true, true),
        ("Spalten = von; Zeilen = nach", true, true),
        ("Cost to change from (rows) to (columns)", false, true),
        ("Minutes to clean when the row color comes before the column color", false, false),
    ] {
        std::fs::write(&path, format!("{title}\n,red,blue\nred,0,1\nblue,9,0\n")).unwrap();
        let loaded =
            load("Model,Color\nvan,red\nvan,blue\n", &format!("costs = '{}'", path.display()));
        let notes = loaded.unwrap().notes;
        let says = |words| notes.iter().any(|note| note.cause.contains(words));
        assert_eq!(says("rows are the colors after"), is_transposed, "{title}");
        assert_eq!(says("is not understood"), !is_understood, "{title}");
    }
}

#[test]
fn a_plan_with_bars_is_not_read_back_as_one_column_of_orders() {
    let text = "|Order|Part no|Color|Qty|\n|K1|van|red|1,000|\n|K2|van|blue|1,000|\n";
    let day = load(text, "model_columns = ['Part no']").unwrap().day;
    assert!(written(&day, &["blue", "red"], "plan.txt").ends_with("|K1|van|red|1,000|\n"));
}
