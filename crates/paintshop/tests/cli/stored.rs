//! Results of version 1 open, and today's results still have each of their fields.

use serde_json::Value;

use crate::TestDir;

#[test]
fn version_1_of_each_result_opens_and_keeps_its_fields() {
    let dir = TestDir::new();
    for (binary, problem, stored) in [
        (
            "permutation-qubo",
            "2\n0 3 1 0\n0 5 7 0",
            include_str!("../fixtures/permutation-v1.json"),
        ),
        (
            "car-sequencing",
            "3 1 2\n1\n2\n0 2 1\n1 1 0",
            include_str!("../fixtures/sequence-v1.json"),
        ),
    ] {
        dir.write("problem", problem);
        let old: Value = serde_json::from_str(stored).unwrap();
        let check = format!("{binary} check problem - --json");
        assert_eq!(dir.pipe(stored, &check).json()["objective"], old["objective"]);
        let new = dir.run(&format!("{binary} solve problem --json")).json();
        assert!(old.as_object().unwrap().keys().all(|field| new.get(field).is_some()), "{new}");
        let later = dir.pipe(&stored.replace("\"version\":1", "\"version\":2"), &check);
        assert!(later.code == 2 && later.stderr.contains("reads version 1"), "{}", later.stderr);
    }
}
