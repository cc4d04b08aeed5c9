//! Markup never turns a right value into a difference, nor a wrong one into an agreement.

use super::{attempt, compare, counts, tally};

/// A format: a table with `@` for the cell of h⁻(59) = 41241, and markup with `@` for its content.
struct Format {
    table: &'static str,
    typography: &'static [&'static str],
    others: &'static [&'static str],
}

const FORMATS: [Format; 4] = [
    Format {
        table: "\\begin{tabular}{rr}$p$ & $h^-$ \\\\ 59 & @ \\\\\\end{tabular}",
        typography: &[
            "\\textbf{@}",
            "{\\small @}",
            "\\textcolor{blue}{@}",
            "\\num{@}",
            "\\mbox{@}",
            "\\cellcolor[gray]{0.9}@",
            "\\phantom{00}@",
            "\\rule{0pt}{2ex}@",
            "\\makecell[r]{@}",
            "\\href{x1}{@}",
        ],
        others: &[
            "@\\tnote{1}",
            "@\\footnote{See 2}",
            "@\\footnotemark[3]",
            "@\\textsuperscript{2}",
            "@$^a$",
            "@$^{\\dagger}$",
            "\\sout{@}",
            "\\overline{@}",
            "\\sqrt{@}",
            "\\frac{@}{1}",
            "\\mystery{7}@",
            "@\\cite{k1851}",
            "@_{1}",
            "\\approx @",
            "@\\%",
            "@\\ldots",
            "\\log @",
            "@!",
            "@\\quad\\mark 1",
        ],
    },
    Format {
        table: "<table><tr><th>p</th><th>h<sup>−</sup></th></tr><tr><td>59</td><td>@</td></tr></table>",
        typography: &[
            "<b>@</b>",
            "<span class=\"x1\">@</span>",
            "<span style=\"display: none\">007</span>@",
            "&nbsp;@",
            "<a href=\"/1\">@</a>",
            "@<!-- 12 -->",
            "<p>@</p>",
        ],
        others: &[
            "@<sup>2</sup>",
            "@<sup class=\"reference\">[1]</sup>",
            "@<sup><a href=\"#1\">1</a></sup>",
            "<s>@</s>",
            "<del>1</del>@",
            "@<sub>2</sub>",
            "@<br>1",
            "<img src=1>@",
            "@&dagger;",
            "&radic;@",
        ],
    },
    Format {
        table: "{|\n! p !! h<sup>−</sup>\n|-\n| 59 || @\n|}",
        typography: &["'''@'''", "{{nowrap|@}}", "{{val|@}}", "[[Number 7|@]]", "<small>@</small>"],
        others: &[
            "@<ref>Kummer 1851</ref>",
            "@<ref name=a1/>",
            "@{{efn|2}}",
            "@{{sup|2}}",
            "{{frac|@|1}}",
            "<s>@</s>",
        ],
    },
    Format {
        table: "| p | h- |\n|---|---|\n| 59 | @ |",
        typography: &["`@`", "<b>@</b>", "<span>@</span>"],
        others: &[
            "**@**",
            "*@*",
            "_@_",
            "[@](page1)",
            "@[^1]",
            "@[1]",
            "~~@~~",
            "@<sup>2</sup>",
            "@\\*",
            "@ (1)",
            "@²",
        ],
    },
];

#[test]
fn markup_never_changes_a_verdict_into_its_opposite() {
    let mut random = fastrand::Rng::with_seed(14);
    for round in 0..1600 {
        let format = &FORMATS[round % 4];
        let only_typography = random.bool();
        let mut markup = "@".to_string();
        let mut others_left = usize::from(!only_typography);
        for _ in 0..random.usize(1..4) {
            let is_other = others_left > 0 && random.bool();
            others_left -= usize::from(is_other);
            markup = random
                .choice(if is_other { format.others } else { format.typography })
                .unwrap()
                .replace('@', &markup);
        }
        let verdict = |value: &str| {
            attempt(format.table.replace('@', &markup.replace('@', value)), "").map(tally).unwrap()
        };
        // The wrong values are those that glued digits would make right.
        let right = verdict("41241");
        let wrong = verdict(random.choice(["4124", "1241", "41421"]).unwrap());
        assert!(right[1] == 0 && wrong[0] == 0, "{markup}");
        assert!(!only_typography || (right == [1, 0, 0] && wrong == [0, 1, 0]), "{markup}");
    }
}

#[test]
fn powers_relations_and_notes() {
    let latex = |cell: &str| {
        counts(format!("\\begin{{array}}{{rr}} p & h^- \\\\ 29 & {cell} \\end{{array}}"))
    };
    for right in [
        "2\\textsuperscript{3}",
        "2^3",
        "8 = 2^{3}",
        "2^{2}2",
        "\\geqslant 3",
        "> 7",
        "\\neq 1",
        "\\le 8",
        "8\\tnote{1}",
        "8^{*}",
        "4\\times 2",
    ] {
        assert_eq!(latex(right), [1, 0, 0], "{right}");
    }
    for wrong in ["\\neq 8", "< 8", "8 = 2^4", "8^2", "-8"] {
        assert_eq!(latex(wrong), [0, 1, 0], "{wrong}");
    }
    for unclear in ["8\\textsuperscript{2}", "2^30", "\\not= 8", "2\\quad 4", "8?", "2^k"] {
        assert_eq!(latex(unclear), [0, 0, 1], "{unclear}");
    }
    assert_eq!(
        counts("| p | h- |\n|-|-|\n| 29 | 2**3 |\n| 41 | **11**2** |\n| 71 | 7**2 * 79241 |"),
        [3, 0, 0]
    );
    assert_eq!(
        compare("\\begin{array}{rr} p & h^- \\\\ 29 & \\cancel{8}\\end{array}").rows[0][5],
        "\\cancel is not understood"
    );
}

#[test]
fn layouts_and_lists() {
    let tables = [
        "\\begin{tabular}{rrr} $\\ell$ & $p$ & $\\lambda^-$ \\\\ \\multirow{2}{*}{7} & 13 & 0 \
         \\\\ & 11 & 1 \\end{tabular}",
        "\\begin{tabular}{rrr} $\\ell$ & $p$ & $\\lambda^-$ \\\\ & 13 & 0 \\\\ \\multirow{-2}*{7} \
         & 11 & 1 \\end{tabular}",
        "\\begin{tabular}{rrr} $\\ell$ & \\multicolumn{2}{c}{$p$} \\\\ & 13 & 11 \\\\ 7 & 0 & 1 \
         \\end{tabular}",
        "\\begin{tabular}{rrr} $\\ell$ & 163 & 191 \\\\ $h^+$ & 4 & 11 \\end{tabular}",
        "\\begin{tabular}{cc}\\begin{tabular}{rr} p & h* \\\\ 23 & 3 \\end{tabular} & \
         \\begin{tabular}{rr} p & h* \\\\ 29 & 8 \\end{tabular}\\end{tabular}",
        "\\begin{tabular}{rrl} p & \\multicolumn{2}{c}{$h^*$} \\\\ 23 & 3 & \\\\ 29 & 8 & $= 2^3$ \
         \\end{tabular}",
        "<table><tr><th>l<th>p<th>λ<sup>-</sup><tr><td \
         rowspan=2>7<td>13<td>0<tr><td>11<td>1</table>",
        "{|\n! l\n! p\n! λ\n|-\n| rowspan=\"2\" | 7\n| 13\n| 0\n|-\n| 11 || 1\n|}",
        "p,23\nh*,3\np,29\nh*,8",
        "p,h*,,p,h*\n23,3,,29,8",
        "# p h_minus\n23 3\n29 8",
        "{\"p\":{\"0\":23,\"1\":131},\"h_minus\":{\"0\":3,\"1\":28496379729272136525}}",
        "{\"columns\":[\"p\",\"h_minus\"],\"index\":[0,1],\"data\":[[23,3],[29,8.0]]}",
        "{\"p\":23,\"h_minus\":3}\n{\"h_minus\":\"8\",\"p\":29}",
        "{\"p\":[23,29],\"h_minus\":[3,8]}",
        "# Number fields\ncolumns = [\"label\", \"coeffs\", \"disc\", \"class_number\"]\ndata = \
         [\n[\"2.0.23.1\", [6, -1, 1], -23, 3],\n[\"2.2.229.1\", [-57, -1, 1], 229, 3]\n]\n\ndef \
         make_data():\n    pass",
        "\\\\ Number fields\ncolumns = [\"disc\", \"class_number\"];\ndata = {[\n[-23, 3],\n[229, \
         3]\n]};",
    ];
    for table in tables {
        assert_eq!(counts(table), [2, 0, 0], "{table}");
    }
    let lists = [
        "[[23, 3], [29, 8]]",
        "%1 = [23, 3; 29, 8]",
        "[(23, 3), (29, 8)]",
        "[ <23, 3>, <29, 8> ]",
        "[23 3]\n\n[29 8]",
        "{23: 3, 29: 8}",
        "23: 3\n29: 8",
        "[* [* 23, 3 *], [* 29, 8 *] *]",
    ];
    for list in lists {
        assert_eq!(tally(attempt(list, "--table h_minus").unwrap()), [2, 0, 0], "{list}");
    }
}
