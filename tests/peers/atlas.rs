//! The committed atlas beside PARI.

use super::process::Gp;
use super::setting;

/// `bnfinit` takes about a second at most, up to this degree and this conductor.
const LARGEST_DEGREE: u64 = 16;
const LARGEST_CONDUCTOR: u64 = 1_000;
/// The field that some Conrey labels generate, by PARI's own characters, and its class group.
const GROUP_OF_LABELS: &str = "group(f, labels) = my(G = znstar(f, 1)); \
    my(all = [zncharinduce(znstar(l[1], 1), l[2], G) | l <- labels]); \
    my(kernel = [a | a <- [1..f], gcd(a, f) == 1 && ![chareval(G, chi, a) | chi <- all]]); \
    bnfinit(polredbest(galoissubcyclo(f, kernel))).cyc";

#[test]
#[ignore = "needs PARI/GP"]
fn a_sample_of_the_atlas_agrees_with_pari() {
    let page = std::fs::read_to_string("reports/atlas.html").unwrap();
    let data = page.split("application/json\">").nth(1).unwrap().split("</script>").next().unwrap();
    let data: serde_json::Value = serde_json::from_str(data).unwrap();
    let lines = data["fields"].as_array().unwrap().iter();
    let mut rows: Vec<Vec<&str>> =
        lines.map(|line| line.as_str().unwrap().split('|').collect()).collect();
    let degree =
        |group: &str| group.split(' ').map(|order| order.parse::<u64>().unwrap()).product::<u64>();
    rows.retain(|row| degree(row[2]) <= LARGEST_DEGREE && row[7] != "?");
    rows.retain(|row| row[1].parse::<u64>().unwrap() <= LARGEST_CONDUCTOR);
    fastrand::Rng::with_seed(setting("PEER_SEED", 1).into()).shuffle(&mut rows);
    rows.truncate(10 * setting("PEER_COUNT", 6) as usize);
    let mut script = format!("\n{GROUP_OF_LABELS}\n");
    for row in &rows {
        let labels = row[0].replace('.', ",").replace(' ', "],[");
        script += &format!("print(strjoin(group({}, [[{labels}]]), \" \"));", row[1]);
    }
    let (theirs, _) = Gp::find().run(script.trim_end_matches(';'));
    let theirs = &theirs[theirs.len() - rows.len()..];
    for (row, group) in rows.iter().zip(theirs) {
        assert_eq!(row[7], group, "{}", row[0]);
    }
    assert!(theirs.iter().any(|group| !group.is_empty()));
    println!("{} fields of the atlas agree", rows.len());
}
